/* A static function that has an exported alias is an entry. */
static int table[4];

static void put_impl(int i)
{
    table[i] = 1; // bug: out-of-bounds
}

void put(int i) __attribute__((alias("put_impl")));

int version(void)
{
    return 1;
}
