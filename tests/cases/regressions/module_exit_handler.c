/* An exit handler runs in a file without main too. */
#include <stdlib.h>

static int table[4];
static int slot;

static void finish(void)
{
    table[slot] = 1; // bug: out-of-bounds
}

void start(void)
{
    atexit(finish);
    slot = 4;
}
