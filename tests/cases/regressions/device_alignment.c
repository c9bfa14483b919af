/* A device register must be aligned like any other object. */
#include <stdint.h>

int main(void)
{
    *(volatile uint32_t *)0x40000004 = 1;
    *(volatile uint32_t *)0x40000006 = 1; // bug: misaligned
    return 0;
}
