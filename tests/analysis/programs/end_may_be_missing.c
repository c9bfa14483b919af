/* A pointer that is compared with another need not be null just when that one is. */
#include <stddef.h>

struct node { int key; };
struct edge { struct node *from, *to; };

static int counts[4];

int skip_word(const char *at, const char *end)
{
    while (*at && (end == NULL || at < end))
        at++;
    if (end == NULL)
        return counts[4]; // bug: out-of-bounds
    return 0;
}

int other_key(const struct edge *edge, const struct node *node)
{
    if (edge->from == NULL || edge->to == node)
        return 0;
    if (edge->to == NULL)
        return edge->to->key; // bug: null-dereference
    return 1;
}

static int same_key(const struct node *a, const struct node *b)
{
    return a->key == b->key;
}

int same(const struct node *a, const struct node *b) // requires: b != NULL ;; requires: 1 <= \length(b)
{
    if (a == b)
        return 1;
    return a != NULL && same_key(a, b);
}
