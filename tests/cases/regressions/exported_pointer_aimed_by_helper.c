/* However the module aims a non-static pointer at its own memory, it may still point there. */
#include <stdlib.h>

struct link {
    struct link *next;
    int mark;
};

static char buffer[4];
static int level;
static int *cell;
int *knob;
int *view;
int *outside;
struct link ring;

static void aim(int **pointer, int *target)
{
    *pointer = target;
}

static void close_ring(struct link *head)
{
    head->next = head;
}

void init(int *given)
{
    aim(&knob, &level);
    aim(&outside, given);
    close_ring(&ring);
    if (!cell)
        view = cell = malloc(sizeof *cell);
}

void through_knob(void)
{
    level = 0;
    *knob = 4; // imprecise
    buffer[level] = 1; // bug: out-of-bounds
}

void through_view(void)
{
    if (cell) {
        *cell = 0;
        *view = 4; // imprecise
        buffer[*cell] = 1; // bug: out-of-bounds
    }
}

void through_ring(void)
{
    ring.mark = 0;
    ring.next->mark = 4; // imprecise
    buffer[ring.mark] = 1; // bug: out-of-bounds
}

void through_outside(void)
{
    level = 0;
    *outside = 4; // conditional
    buffer[level] = 1;
}
