/* The call stores the new block's address in the block that the same call made last time. */
#include <stdlib.h>

struct node { struct node *next; };

int main(void)
{
    struct node head = { NULL }, *last = &head;
    int table[1] = { 0 };
    for (int i = 0; i < 2; i++) {
        if (posix_memalign((void **)&last->next, 16, sizeof *last))
            abort();
        if (i == 0) {
            last = head.next;
            last->next = NULL;
        }
    }
    if (last->next)
        table[1] = 0; // bug: out-of-bounds
    return table[0];
}
