/* A difference of pointers wraps around in bytes, before it is divided by the size of an element. */
#include <stddef.h>

extern size_t announced_count(void);

static int words[16];

int checksum(void)
{
    size_t count = announced_count();
    int sum = 0;
    if (count > (size_t)-1 / 2 || words + 16 - (words + count) < 0)
        return 0;
    for (size_t i = 0; i < count; i++)
        sum ^= words[i]; // bug: out-of-bounds
    return sum;
}
