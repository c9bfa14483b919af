/* A recursive function writes values that its widened input already allows.
   The caller, which knew more, must still see the write. */
#include <stdlib.h>

extern int input(void);

struct node { struct node *next; unsigned char value; };

static struct node *reverse(struct node *list, struct node *done)
{
    if (list == NULL)
        return done;
    struct node *rest = list->next;
    list->next = done;
    list->value++;
    return reverse(rest, list);
}

static struct node *insert(struct node *list, int value)
{
    if (list == NULL || list->value > value) {
        struct node *added = malloc(sizeof *added);
        if (added == NULL)
            exit(0);
        added->next = list;
        added->value = value;
        return added;
    }
    list->next = insert(list->next, value);
    return list;
}

int main(void)
{
    static const int table[8];
    struct node *list = NULL;
    while (input() > 0)
        list = insert(list, input() & 7);
    list = reverse(list, NULL);
    if (list == NULL || list->next == NULL)
        return 0;
    return table[list->next->value]; // bug: out-of-bounds
}
