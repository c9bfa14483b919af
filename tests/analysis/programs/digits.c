/* A value that loses a digit or a bit in each round runs out in time. */
#include <stdint.h>

int decimal_digits(uint32_t value)
{
    char digits[10];
    int count = 0;
    do {
        digits[count++] = (char)('0' + value % 10);
        value /= 10;
    } while (value != 0);
    return digits[count - 1];
}

int one_short(uint32_t value)
{
    char digits[9];
    int count = 0;
    do {
        digits[count++] = (char)('0' + value % 10); // bug: out-of-bounds
        value /= 10;
    } while (value != 0);
    return count;
}

int varint_size(uint32_t value)
{
    uint8_t bytes[5];
    int count = 0;
    while (value >= 0x80) {
        bytes[count++] = (uint8_t)(value | 0x80);
        value >>= 7;
    }
    bytes[count] = (uint8_t)value;
    return count + 1;
}

static int weights[9], short_weights[8];

int weight_of(uint8_t bits)
{
    int count = 0;
    for (unsigned rest = bits; rest != 0; rest &= rest - 1)
        count++;
    return weights[count] + short_weights[count]; // bug: out-of-bounds
}
