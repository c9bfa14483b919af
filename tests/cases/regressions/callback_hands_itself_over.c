/* A timer that its own handler starts again. */
void start_timer(void (*handler)(void));

static int left = 1;

static void tick(void)
{
    left = 0;
    start_timer(tick);
}

int main(void)
{
    start_timer(tick);
    return 100 / left; // bug: division-by-zero
}
