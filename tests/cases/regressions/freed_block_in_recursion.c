/* Where a callee has freed the block, what its field would hold says nothing about `at`. */
#include <stdlib.h>

struct item { unsigned char key; int other; };

static int table[256];
static struct item *kept;
static char *spare[3];

static void set(struct item *item, int key)
{
    if (key < 256) {
        item->key = key;
    } else {
        free(item);
        kept = NULL;
    }
    if (rand() & 1)
        spare[0] = malloc(1);
    if (rand() & 1)
        spare[1] = malloc(1);
    if (rand() & 1)
        spare[2] = malloc(1);
}

static void visit(struct item *item, int at)
{
    int seen = item ? item->key : 0;
    table[at] = seen; // bug: out-of-bounds
    if (rand() & 1)
        return;
    int key = rand() % 300;
    kept = malloc(sizeof *kept);
    if (kept == NULL)
        exit(1);
    kept->key = 0;
    set(kept, key);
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
    return 0;
}
