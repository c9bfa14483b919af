/* A function in a table that only the linker uses is an entry, so the invariant allows for what it writes. */
static int level;
static int gains[4];

static void set_level(int wanted)
{
    level = wanted;
}

__attribute__((used, section(".commands"))) static void (*const commands[])(int) = { set_level };

int gain(void)
{
    return gains[level]; // bug: out-of-bounds
}
