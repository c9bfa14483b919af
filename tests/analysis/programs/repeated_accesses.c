/* An access that an earlier one vouches for raises no second alarm, until something may have changed. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

struct row {
    int first, middle, last;
    char *text;
};

extern int input(void);
extern char *fetch(void);
extern struct row *next_row(void);
volatile int sink;

static void unknown_pointer(void)
{
    char *p = fetch();
    if (*p == 'a') // bug: out-of-bounds
        return;
    sink = isalpha((unsigned char)*p); // proved: out-of-bounds ;; proved: uninitialized
    sink = p[0]; // proved: dangling-pointer ;; says: would have failed first
    *p = 1; // bug: out-of-bounds
    *p = 2; // proved: readonly-write
    sink = p[1]; // bug: out-of-bounds
    p++;
    sink = p[1]; // bug: out-of-bounds
    input();
    sink = p[1]; // bug: out-of-bounds
}

static void wider_or_misaligned(void)
{
    struct row *r = next_row();
    sink = r->first; // bug: out-of-bounds
    sink = r->last; // bug: out-of-bounds
    sink = r->middle; // bug: out-of-bounds
    sink = r->middle;
    char *bytes = fetch();
    sink = *(short *)bytes; // bug: out-of-bounds
    sink = *(int *)bytes; // bug: out-of-bounds
}

static void on_one_path_only(void)
{
    char *p = fetch();
    int at = input(), other = input();
    if (other)
        sink = p[at]; // bug: out-of-bounds
    sink = p[at]; // bug: out-of-bounds
    for (int round = 0; round < 3; round++) {
        sink = p[at]; // bug: out-of-bounds
        at = other;
    }
}

static void pointer_in_memory(void)
{
    struct row *r = next_row();
    char first = r->text[0]; // bug: out-of-bounds
    char again = r->text[0];
    sink = first + again;
    sink = r->text[0]; // bug: out-of-bounds
}

static void two_targets(void)
{
    int size = input() & 63, other = input() & 63;
    struct row *rows[2] = { malloc(size), calloc(other, 1) }, unset;
    struct row *r = rows[input() & 1];
    if (rows[0] && rows[1] && r) {
        sink = r->first; // bug: out-of-bounds ;; bug: uninitialized
        r->last = 1; // bug: out-of-bounds
        r->middle = 2; // proved: out-of-bounds
        sink = r->first; // proved: uninitialized
        memcpy(r, &unset, sizeof(int)); // imprecise
        sink = r->first; // bug: uninitialized ;; proved: out-of-bounds
    }
    free(rows[0]);
    free(rows[1]);
}

static void ended_scope(void)
{
    char *p = fetch();
    {
        char local = 0;
        if (input())
            p = &local;
        sink = *p; // bug: out-of-bounds
    }
    sink = *p; // bug: dangling-pointer
}

#define BOTH(a, b) (*(a) + *(b))

static void one_site(void)
{
    char *p = fetch(), *q = fetch();
    sink = *p; // bug: out-of-bounds
    sink = BOTH(p, q); // bug: out-of-bounds
}

int main(void)
{
    unknown_pointer();
    wider_or_misaligned();
    on_one_path_only();
    pointer_in_memory();
    two_targets();
    ended_scope();
    one_site();
    return 0;
}
