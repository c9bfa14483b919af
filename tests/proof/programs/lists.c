/* A pointer that comes from memory is not null once it has been tested. */
#include <stdlib.h>

extern int input(void);

struct node { struct node *next; int value; };

int main(void)
{
    struct node *head = NULL;
    for (int i = input() & 3; i > 0; i--) {
        struct node *node = malloc(sizeof *node);
        if (node == NULL)
            break;
        node->value = i;
        if (node->value > 2) // certified: uninitialized
            return node->next != NULL; // fails: uninitialized
        node->next = head;
        head = node;
    }
    for (struct node *at = head; at != NULL; at = at->next) { // certified: null-dereference
        at->value = 0; // certified: null-dereference
        if (input() == 1)
            at->next->value = 1; // fails: null-dereference
    }
    return 0;
}
