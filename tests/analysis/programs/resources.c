/* Heap and stack bounds, leaks, and allocation without bound. */
#include <stdlib.h>

extern int input(void);

static void *kept[10];
static void *last;

static void ten_times(void) // heap: 240
{
    for (int i = 0; i < 10; i++)
        kept[i] = malloc(24);
}

static void balanced(void) // heap: 32
{
    while (input()) {
        char *line = malloc(32);
        if (line == NULL)
            continue;
        free(line);
    }
}

static void in_a_row(void) // heap: 30
{
    void *first = malloc(10), *second = malloc(20);
    free(first);
    first = malloc(5);
    free(first);
    free(second);
}

static void piles_up(void) // heap: none
{
    while (input()) {
        void **link = malloc(16); // note: unbounded-allocation
        if (link != NULL) {
            *link = last;
            last = link;
        }
    }
}

static int leaks(void)
{
    char *scratch = malloc(8); // note: memory-leak
    if (input())
        return 1;
    free(scratch);
    return 0;
}

static int leaf(int n) // stack: 36
{
    char row[n];
    row[0] = 1;
    return row[0];
}

static int down(int n) // stack: none
{
    return n > 0 ? down(n - 1) : 0;
}

int main(void)
{
    ten_times();
    balanced();
    in_a_row();
    piles_up();
    return leaks() + leaf(1 + (input() & 31)) + down(input());
}
