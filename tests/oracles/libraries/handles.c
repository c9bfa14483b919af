/* No main: structs behind handles, linked data, and state that the file keeps. */
#include <stddef.h>

struct stack {
    int *items;
    unsigned size, capacity;
};

struct window {
    short samples[8];
    int next;
};

struct link {
    struct link *next;
    unsigned weight;
};

static unsigned char history[5];
static int recorded;

int stack_push(struct stack *s, int value)
{
    if (s->size >= s->capacity)
        return -1;
    s->items[s->size++] = value;
    return 0;
}

int stack_pop(struct stack *s)
{
    return s->items[--s->size];
}

void window_add(struct window *w, short sample)
{
    w->samples[w->next] = sample;
    w->next = (w->next + 1) % 8;
}

unsigned total_weight(const struct link *list)
{
    unsigned total = 0;
    for (; list != NULL; list = list->next)
        total += list->weight;
    return total;
}

static void remember(unsigned char code)
{
    history[recorded] = code;
    if (++recorded == 5)
        recorded = 0;
}

int record_top(const struct stack *s)
{
    if (s == NULL || s->size == 0)
        return recorded;
    remember((unsigned char)s->items[s->size - 1]);
    return history[recorded];
}
