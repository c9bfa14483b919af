/* Where the block was never made, what its field would hold says nothing about the callee's `at`. */
#include <stdlib.h>

struct item { unsigned char key; int other; };

static int table[256];
static struct item *kept;
static char *spare[3];

static void visit(struct item *item, int at)
{
    int seen = item ? item->key : 0;
    table[at] = seen; // bug: out-of-bounds
    if (rand() & 1)
        return;
    int key = rand() % 300;
    kept = NULL;
    if (key < 256) {
        kept = malloc(sizeof *kept);
        if (kept == NULL)
            exit(1);
        kept->key = key;
    }
    if (rand() & 1)
        spare[0] = malloc(1);
    if (rand() & 1)
        spare[1] = malloc(1);
    if (rand() & 1)
        spare[2] = malloc(1);
    visit(kept, key);
}

int main(void)
{
    struct item *first = malloc(sizeof *first);
    if (first == NULL)
        return 0;
    int key = rand() % 256;
    first->key = key;
    visit(first, key);
    free(first);
    return 0;
}
