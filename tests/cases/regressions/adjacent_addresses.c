/* The integer is the address of `second`, whatever else it equals. */
#include <stdint.h>

static char first[16], second[16];

int main(void)
{
    uintptr_t one = (uintptr_t)first, other = (uintptr_t)second;
    if (other == one + sizeof first)
        *(char *)other = 1;
    return 0;
}
