/* A join must not give a block the address that only one side has: the other side's block may be another object. */
#include <stdint.h>
#include <stdlib.h>

static int *make(void)
{
    int *p = malloc(sizeof *p);
    if (p == NULL)
        abort();
    return p;
}

int main(int argc, char **argv)
{
    int *p = make();
    uintptr_t first = (uintptr_t)p;
    for (int i = 1; i < argc; i++) {
        free(p);
        p = make();
    }
    *(int *)first = 1; // bug: out-of-bounds
    exit(0);
}
