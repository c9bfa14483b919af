/* The caller's comparison function is unknown code, also when qsort() calls it from a helper. */
#include <stdlib.h>

typedef int (*Compare)(const void *, const void *);
extern void on_compare(void (*action)(void));
static int table[4], position;

static void advance(void)
{
    position = 4;
}

static void sort(int *values, Compare compare)
{
    qsort(values, 2, sizeof *values, compare);
}

int run(Compare compare)
{
    int values[2] = { 1, 0 };
    if (compare == NULL)
        return 0;
    on_compare(advance);
    position = 0;
    sort(values, compare);
    return table[position]; // bug: out-of-bounds
}
