/* A capacity that first changes in a late round of the loop is still related to the length. */
#include <stdlib.h>

extern int input(void);

struct vector {
    int *data;
    size_t length, capacity;
};

static void push(struct vector *v, int item)
{
    if (v->length == v->capacity) {
        size_t capacity = v->capacity ? v->capacity * 2 : 4;
        int *data = capacity <= 100000 ? realloc(v->data, capacity * sizeof *data) : NULL;
        if (!data)
            return;
        v->data = data;
        v->capacity = capacity;
    }
    v->data[v->length++] = item; // proved: out-of-bounds
}

static void append(struct vector *v)
{
    if (v->length == v->capacity) {
        size_t capacity = v->capacity ? v->capacity * 2 : 4;
        int *data = realloc(v->data, capacity * sizeof *data); // proved: invalid-free
        if (!data)
            return;
        v->data = data;
        v->capacity = capacity;
    }
    v->data[v->length++] = 0; // proved: out-of-bounds
}

/* The size cannot wrap around, since no allocation of half the address space succeeds. */
static void without_a_limit(void)
{
    struct vector v = { 0 };
    while (input())
        append(&v);
    free(v.data);
}

int main(void)
{
    without_a_limit();
    struct vector v = { 0 };
    while (input()) {
        if (input())
            push(&v, input());
        else if (v.length)
            v.length--;
    }
    if (v.data)
        v.data[v.length] = 0; // bug: out-of-bounds
    free(v.data);
    return 0;
}
