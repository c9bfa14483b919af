/* With no main, what only the caller can guarantee is a requirement. */
#include <assert.h>
#include <stddef.h>
#include <string.h>

struct queue {
    int items[8];
    unsigned count;
    void (*notify)(int);
};

struct node {
    int value;
    struct node *next;
};

static int levels[4];

void clear(int *v, size_t n) // requires: n <= \length(v) ;; requires: v != NULL
{
    for (size_t i = 0; i < n; i++)
        v[i] = 0; // conditional
}

int last_item(const struct queue *q) // requires: q->count <= 8
{
    return q->count ? q->items[q->count - 1] : 0; // conditional
}

void tell(struct queue *q) // requires: q->notify != NULL
{
    q->notify(1); // conditional
}

size_t width(const char *text) // requires: strlen(text) < \length(text)
{
    return text == NULL ? 0 : strlen(text); // conditional
}

int tested_too_late(const int *p)
{
    int missing = p == NULL;
    return missing ^ *p; // bug: null-dereference
}

int level(unsigned channel) // requires: channel < 4
{
    assert(channel < 4); // conditional
    return levels[channel]; // proved: out-of-bounds
}

int highest(const struct node *list)
{
    int best = 0;
    for (; list != NULL; list = list->next)
        if (list->value > best) // conditional
            best = list->value;
    return best;
}

int breach(void)
{
    int three[3];
    clear(three, 4); // bug: out-of-bounds ;; says: clear() requires: n <= \length(v)
    return 0;
}

const char *skip_spaces(const char *p, const char *end) // requires: (end - p) <= \length(p)
{
    while (p < end && *p == ' ')
        p++;
    return p;
}

double trace_of(const double *m, int rows, int columns) // requires: rows * columns <= \length(m)
{
    double sum = 0;
    for (int r = 0; r < rows; r++)
        for (int c = 0; c < columns; c++)
            sum += m[r * columns + c];
    return sum;
}

struct ring {
    unsigned char *bytes;
    size_t capacity, head;
};

void fill(struct ring *r, size_t count) // requires: r->capacity <= \length(r->bytes)
{
    for (size_t i = 0; i < count; i++) {
        r->bytes[r->head] = 0;
        r->head = (r->head + 1) % r->capacity;
    }
}
