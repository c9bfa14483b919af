/* Where `p` was not allocated, `100 - n` is negative, and must not count against `n`. */
#include <stdlib.h>

int main(void) // heap: 1101
{
    unsigned long n = rand() % 1000;
    char *p = NULL, *a = NULL, *b = NULL;
    if (rand() & 1)
        a = malloc(1);
    if (rand() & 1)
        b = malloc(1);
    if (n < 100)
        p = malloc(100 - n);
    char *q = malloc(n);
    free(p);
    free(q);
    free(a);
    free(b);
    return 0;
}
