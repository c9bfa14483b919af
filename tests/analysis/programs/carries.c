/* What is left after the carry has been taken out is small, whatever came in. */
#include <stdint.h>

int32_t scaled(int32_t a, int32_t b)
{
    int64_t wide = (int64_t)a * b;
    int64_t carry = (wide + (1 << 25)) >> 26;
    wide -= carry * (1 << 26);
    return (int32_t)wide * 64;
}

int32_t wrong_half(int32_t a, int32_t b)
{
    int64_t wide = (int64_t)a * b;
    int64_t carry = (wide + (1 << 25) - 1) >> 26;
    wide -= carry * (1 << 26);
    return (int32_t)wide * 64; // bug: signed-overflow
}
