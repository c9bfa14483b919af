/* A comparison function must give an int, as well as take two pointers. */
#include <stdlib.h>

static char by_sign(const void *a, const void *b)
{
    return *(const int *)a > *(const int *)b;
}

int main(void)
{
    int values[3] = { 3, 1, 2 };
    qsort(values, 3, sizeof *values, (int (*)(const void *, const void *))by_sign); // bug: invalid-call
    return 0;
}
