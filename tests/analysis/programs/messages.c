/* Alarms give values, limits and a condition that rules them out. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

extern int input(void);

static int slots[16];

static int at(int head)
{
    return slots[head + 1]; // bug: out-of-bounds ;; says: 'head + 1' is in [1, 16]; 'slots' has 16 elements ;; guard: head + 1 < 16
}

int main(void)
{
    int sum = at(input() & 15) & 1;
    int n = input();
    if (n < 1 || n > 50)
        return 0;
    int *v = calloc(n, sizeof *v);
    v[0] = 1; // bug: null-dereference ;; guard: v != 0
    int k = input();
    v[k] = 2; // bug: out-of-bounds ;; guard: k >= 0 && k < n
    v[k] = 3; // proved: out-of-bounds ;; says: 0 <= k < n, and v has n elements
    int d = input() % 4;
    sum += 100 / d; // bug: division-by-zero ;; guard: d != 0
    int big = input();
    big = big + 10; // bug: signed-overflow ;; guard: big <= 2147483637
    int count = input();
    unsigned bit = 1u << count; // bug: invalid-shift ;; guard: count >= 0 && count < 32
    char name[8];
    unsigned length = input() & 15;
    memset(name, 0, length); // bug: out-of-bounds ;; guard: length <= 8
    char *out = name + (input() & 7);
    *out++ = 0;
    *out++ = 0; // bug: out-of-bounds ;; says: the object that 'out' points to
    assert(n < 50); // bug: assertion ;; says: 'n' is 50
    free(v);
    if (input())
        return v[0]; // error: dangling-pointer ;; says: 'v' points to freed memory
    return sum + (bit > 1);
}
