/* A constructor runs before the entries of a file without main. */
static int table[4];
static int last;

__attribute__((constructor)) static void set_up(void)
{
    last = 4;
}

int newest(void)
{
    return table[last]; // bug: out-of-bounds
}
