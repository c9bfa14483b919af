/* Machine arithmetic: wrap-around, conversions, division and shifts. */
#include <assert.h>

extern int input(void);

static int table[10];

static int half(int x) { return x / 2; } // certified: division-by-zero signed-overflow

int main(void)
{
    int choice = input(), a = input(), b = input();
    unsigned u = (unsigned)a;
    switch (choice) {
    case 0:
        if (u < 10)
            return table[u]; // certified: out-of-bounds
        return 0;
    case 1:
        if (u < 10)
            return table[u - 1]; // fails: out-of-bounds
        return 0;
    case 2:
        if (u + 1 <= 10)
            return table[u]; // fails: out-of-bounds
        return 0;
    case 3:
        return table[a % 10]; // fails: out-of-bounds
    case 4:
        return table[u % 10] + table[a & 7]; // certified: out-of-bounds
    case 5:
        if (b != 0)
            return a / b; // fails: signed-overflow
        return 0;
    case 6:
        if (b > 0)
            return a % b; // certified: division-by-zero signed-overflow
        return 100 / b; // fails: division-by-zero
    case 7:
        if (a >= 0 && a < 31)
            return 1 << a; // certified: invalid-shift signed-overflow
        return b >> a; // fails: invalid-shift
    case 8:
        if (a >= -1 && a < 20) {
            assert(half(a + 1) <= 10); // certified: assertion
            assert(a >> 1 >= 0); // fails: assertion
        }
        return 0;
    case 9: {
        int next = a + 1; // fails: signed-overflow
        assert(next > a); // certified: assertion
        return -a; // fails: signed-overflow
    }
    case 10:
        if (a >= 0 && a < 200)
            assert((signed char)a >= 0); // fails: assertion
        return 0;
    case 11:
        if (a >= 0 && a < 1000 && b > -16 && b < 16)
            return a * b; // certified: signed-overflow
        return a * b; // fails: signed-overflow
    case 12:
        if (a >= -2 && a < 2)
            return a << 1; // fails: invalid-shift
        return (int)(a * 4.0); // fails: float-conversion
    default:
        return 0;
    }
}
