/* The caller's object may go on before and after what is known of it: that is no certain error. */
#include <stdlib.h>

struct node {
    struct node *next;
};

static char *buffer;
static int table[4];

int link_two(struct node *pool)
{
    pool[1].next = pool; // imprecise
    return table[4]; // bug: out-of-bounds
}

void keep(char *memory)
{
    buffer = memory;
}

int second(int divisor)
{
    if (buffer == NULL)
        return 0;
    if (divisor == 0)
        buffer[1] = 0; // imprecise
    return 100 / divisor; // bug: division-by-zero
}

int before(const char *end, int trim)
{
    int at = 0;
    if (trim && end[-1] == '\n') // imprecise
        at = 4;
    return table[at]; // bug: out-of-bounds
}

int release(long *payload, int owned)
{
    int at = 0;
    if (owned) {
        free(payload - 1); // imprecise
        at = 4;
    }
    return table[at]; // bug: out-of-bounds
}
