/* That one call passes the same pointer twice says nothing about the next call. */
#include <stdarg.h>
#include <stdlib.h>

static int left[2], right[2];

static long gap(int unused, ...)
{
    va_list list;
    va_start(list, unused);
    int *from = va_arg(list, int *), *to = va_arg(list, int *);
    va_end(list);
    return to - from + left[0] + right[0]; // bug: invalid-pointer-operation
}

int main(void)
{
    int *both[2] = { left, right };
    int *p = both[rand() & 1], *q = both[rand() & 1];
    gap(0, p, p);
    gap(0, p, q);
    return 0;
}
