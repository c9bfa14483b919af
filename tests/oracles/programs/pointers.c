/* Pointer arithmetic, rows, variable-length arrays, function pointers, and pointers as bytes. */
#include <alloca.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

struct link { struct link *next; };
struct item { int value; struct link link; };

static int add(int a, int b) { return a + b; }
static int subtract(int a, int b) { return a - b; }
static int (*pick(int which))(int, int) { return which ? add : &subtract; }

static int trace(int n, int m, int grid[n][m])
{
    int sum = 0;
    for (int (*row)[m] = grid; row < grid + n; row++)
        sum += (*row)[(row - grid) % m];
    return sum + (int)sizeof *grid;
}

static void copy_bytes(void *to, const void *from, size_t n)
{
    unsigned char *t = to;
    for (const unsigned char *f = from; n--;)
        *t++ = *f++;
}

static int old_style(a, b)
    char a;
    float b;
{
    return a + (int)b;
}

static int counter(void)
{
    static int count = 5;
    return count++;
}

int main(void)
{
    int values[6] = { 1, 2, 3, 4, 5, 6 }, *end = values + 6, *p = end;
    while (p > values)
        printf("%d %td ", p[-1], end - p), p -= 2;
    printf("%d %d\n", 2[values], *((int *)(&values + 1) - 1));
    for (int n = 1; n < 4; n++) {
        int grid[n][n + 1];
        for (int i = 0; i < n; i++)
            for (int j = 0; j <= n; j++)
                grid[i][j] = 10 * i + j;
        printf("%zu %d\n", sizeof grid, trace(n, n + 1, grid));
    }
    int (*operations[])(int, int) = { pick(0), pick(1) };
    printf("%d %d %d\n", operations[0](5, 3), (**operations[1])(5, 3), operations[1] == add);

    struct item item = { 42, { NULL } };
    struct link *link = &item.link;
    printf("%d\n", ((struct item *)((char *)link - offsetof(struct item, link)))->value);
    int *copied, *original = &values[3];
    copy_bytes(&copied, &original, sizeof copied);
    uintptr_t tagged = (uintptr_t)original | 1;
    printf("%d %d\n", *copied, *(int *)(tagged & ~(uintptr_t)1));
    char *scratch = alloca(8);
    memset(scratch, 'x', 7);
    scratch[7] = 0;
    counter();
    printf("%s %d %d\n", scratch, old_style('a', 2.5), counter());
    return 0;
}
