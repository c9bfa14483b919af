/* Where the block was never made, what its field would hold says nothing about `n`. */
#include <stdlib.h>

struct buffer { unsigned char size; int used; };

static void reset(struct buffer *p)
{
    if (p)
        p->used = 0;
}

int main(void)
{
    int n = rand() % 1000, table[256];
    char *a = NULL, *b = NULL;
    struct buffer *p = NULL;
    if (rand() & 1)
        a = malloc(1);
    if (rand() & 1)
        b = malloc(1);
    if (n < 256) {
        p = malloc(sizeof *p);
        if (p == NULL)
            exit(1);
        p->size = n;
    }
    reset(p);
    table[n] = 0; // bug: out-of-bounds
    free(a);
    free(b);
    free(p);
    return 0;
}
