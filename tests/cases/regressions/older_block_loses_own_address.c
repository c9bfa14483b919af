/* A block whose pointer to itself is merged with an older block's integer has escaped. */
#include <stdlib.h>

struct node {
    union { long number; struct node *link; } as;
    int weight;
};

int main(void)
{
    struct node *all[3];
    for (int i = 0; i < 3; i++) {
        struct node *node = all[i] = malloc(sizeof *node);
        if (node == NULL)
            abort();
        node->weight = 1;
        if (i == 1)
            node->as.link = node;
        else
            node->as.number = 5;
    }
    all[1]->as.link->weight = 0; // imprecise
    return 10 / all[1]->weight;  // bug: division-by-zero
}
