/* Addresses wrap around, so a test of a pointer that is far outside its object says nothing of its offset. */
#include <stddef.h>

static char bytes[16];
static int words[4];

int above(size_t n)
{
    if (bytes + n >= bytes + 16) // open: invalid-pointer-operation
        return 0;
    return bytes[n]; // open: out-of-bounds
}

int below(unsigned n)
{
    if (bytes + 15 - n < bytes)
        return 0;
    return *(bytes + 15 - n); // open: out-of-bounds
}

int same(size_t n)
{
    return words + n == words ? bytes[n] : 0; // open: out-of-bounds
}

int apart(long n)
{
    return n >= 0 && (words + n) - words < 4 ? bytes[n] : 0; // open: out-of-bounds
}

int near(unsigned char n)
{
    int found = 0;
    if (bytes + n < bytes + 16) // certified: invalid-pointer-operation
        found |= bytes[n]; // certified: out-of-bounds
    if (bytes + 15 - n >= bytes)
        found |= *(bytes + 15 - n); // certified: out-of-bounds
    if (words + n == words)
        found |= bytes[n]; // certified: out-of-bounds
    if ((words + n) - words < 4)
        found |= words[n]; // certified: out-of-bounds
    return found;
}

int walks(void)
{
    int found = 0;
    for (const int *p = words; p < words + 4; p++) // certified: invalid-pointer-operation
        found |= *p; // certified: out-of-bounds
    for (const int *p = words + 3; p >= words; p--) // certified: invalid-pointer-operation
        found |= *p; // certified: out-of-bounds
    for (const char *p = bytes; p + 4 <= bytes + 16; p += 4) // certified: invalid-pointer-operation
        found |= p[3]; // certified: out-of-bounds
    return found;
}
