/* Promotions, conversions, division, shifts and compound assignment on every width. */
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

enum colour { RED = -2, GREEN, BLUE = 40 };
enum mask { LOW = 1, HIGH = 0x80000000u };

static int calls;
static int next(void) { return calls++; }

int main(void)
{
    static const int samples[] = { 0, 1, -1, 7, -7, 127, 128, 255, -129, 32768, INT_MAX, INT_MIN };
    for (unsigned i = 0; i < sizeof samples / sizeof *samples; i++) {
        int v = samples[i];
        signed char sc = v;
        unsigned char uc = v;
        short s = v;
        unsigned short us = v;
        bool b = v;
        printf("%d %d %d %d %d %u %ld %lu\n", sc, uc, s, us, b, (unsigned)v, (long)v, (unsigned long)v);
        printf("%d %d %d %d %u %d\n", v / 3, v % 3, v / -5, v % -5, v / 3u, v >> 3);
        printf("%d %d %d %d %d\n", v < 1u, v < 1L, sc < uc, ~uc, -us);
        uc += 200, sc -= 100, us *= 3, s >>= 2, b += 2;
        printf("%d %d %d %d %d\n", uc, sc, us, s, b);
        uc /= -3, sc %= 7u, us <<= 9, s ^= 0x5555, b--;
        printf("%d %d %d %d %d\n", uc, sc, us, s, b);
    }
    unsigned char wrapped = 255;
    int before = wrapped++, after = --wrapped;
    printf("%d %d %d\n", before, after, (wrapped = 300) + 1);
    printf("%zu %zu %zu %zu %zu\n", sizeof 'a', sizeof 2147483648, sizeof 0x80000000, sizeof(1 ? 1 : 1L),
           sizeof(wrapped + wrapped));
    printf("%d %d %d %d\n", '\377', '\x7f', 'ab', -1 < 0xffffffff);
    printf("%d %d %d %d\n", GREEN, (enum colour)-1 < 0, (enum mask)-1 < 0, 0b101 + 017);
    uint64_t big = UINT64_MAX;
    printf("%lu %lu %ld\n", big * big, big / 10 << 7, (int64_t)big >> 63);
    unsigned __int128 wide = (unsigned __int128)big * big;
    __int128 negative = -(__int128)big / 7;
    printf("%lx %lx %ld\n", (uint64_t)(wide >> 64), (uint64_t)wide, (long)(negative % 1000));
    int table[3] = { 0 };
    table[next()] += 5;
    table[next()]++;
    (void)sizeof(next());
    int lazy = (0 && next()) + (1 || next()) + (next() ? 10 : next());
    printf("%d %d %d %d\n", table[0], table[1], lazy, calls);
    int negative_one = -1;
    negative_one *= 2.6;
    printf("%d %lu\n", negative_one, calls ? -1 : 0ul);
    return 3;
}
