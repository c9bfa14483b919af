/* A callback that was registered may run between any two calls of the module. */
extern void on_tick(void (*callback)(void));

static int table[4];
static int slot;

static void tick(void)
{
    table[slot] = 1; // bug: out-of-bounds
}

void start(void)
{
    slot = 0;
    on_tick(tick);
}

void stop(void)
{
    slot = -1;
}
