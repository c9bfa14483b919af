/* Pointers whose offsets lie a whole address space apart are equal. */
#include <stddef.h>
#include <stdint.h>

extern size_t announced_count(void);

static int words[16];

int checksum(void)
{
    size_t count = announced_count();
    int sum = 0;
    if (words + count != words + 16)
        return 0;
    for (size_t i = 0; i < count; i++)
        sum ^= words[i]; // bug: out-of-bounds
    return sum;
}

int in_top_page(unsigned n)
{
    char *base = (char *)(UINTPTR_MAX - 4095);
    if (n > 8192 || base + n > base + 3)
        return 0;
    return words[n]; // bug: out-of-bounds
}

int down_to_address_zero(void)
{
    int count = 0;
    for (char *at = (char *)16; at != NULL && count < 20; at--)
        count++;
    return 100 / (count - 16); // bug: division-by-zero
}
