/* A function in an exported table is an entry, also if no exported function has anything to do with it. */
struct driver { void (*put)(int); };
static int table[4];

static void put(int i)
{
    table[i] = 1; // bug: out-of-bounds
}

const struct driver driver = { put };

int version(void)
{
    return 1;
}
