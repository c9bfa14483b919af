/* Nullness, windows, alignment, rights and comparisons. */
#include <stdlib.h>

extern int input(void);

struct record { int key; int slots[3]; int last; };

static const int constants[2] = { 1, 2 };
static int grid[3][4];

static int sum(const int *from, const int *to)
{
    int found = 0;
    for (const int *p = from; p < to; p++) // certified: invalid-pointer-operation
        found |= *p; // certified: out-of-bounds null-dereference misaligned uninitialized dangling-pointer
    for (const int *p = from; p != to; p++)
        found ^= *p; // certified: out-of-bounds
    return found;
}

int main(void)
{
    int choice = input(), k = input();
    struct record r = { 0 };
    int *cell = malloc(sizeof *cell);
    switch (choice) {
    case 0:
        *cell = 1; // fails: null-dereference
        *cell = 2; // certified: null-dereference out-of-bounds misaligned readonly-write
        return 0;
    case 1:
        if (cell)
            *cell = 1; // certified: null-dereference
        return 0;
    case 2:
        if (k >= 0 && k < 3)
            r.slots[k] = 1; // certified: out-of-bounds
        if (k >= 0 && k < 4)
            r.slots[k] = 1; // fails: out-of-bounds
        return 0;
    case 3:
        if (k >= 0 && k < 4)
            grid[2][k] = 1; // certified: out-of-bounds
        if (k >= 0 && k < 5)
            grid[0][k] = 1; // fails: out-of-bounds
        return 0;
    case 4: {
        struct record *small = malloc(8);
        if (small)
            small->slots[2] = 1; // fails: out-of-bounds
        return 0;
    }
    case 5:
        return *(int *)((char *)&r + (k & 3)); // fails: misaligned
    case 6: {
        int *target = k ? (int *)constants : &r.key;
        *target = 1; // fails: readonly-write
        return 0;
    }
    case 7:
        return sum(grid[1], grid[1] + 4);
    case 8:
        return (k ? &r.key : &grid[0][0]) < &r.last; // fails: invalid-pointer-operation
    default:
        return 0;
    }
}
