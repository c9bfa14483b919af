/* Blocks that die: by free, here or in a callee, and with their scope. */
#include <stdlib.h>

extern int input(void);

static void release(int *p) { free(p); }
static int *same(int *p) { return p; }

struct box { int value; };
static int *content(struct box box) { return &box.value; }

static int *expired(void)
{
    int local = 1;
    return same(&local);
}

static int with_own_array(const int *p)
{
    { int scratch[2] = { 0 }; scratch[0] = 1; }
    return *p; // certified: dangling-pointer
}

static int resized(int *old)
{
    int round = 0, *last = old;
again:;
    int sized[round + 1];
    sized[0] = *last; // fails: dangling-pointer
    last = sized;
    if (++round < 2)
        goto again;
    return 0;
}

static int borrowed(void)
{
    int cells[2] = { 0 }, *p = cells;
    *p++ = *same(cells); // certified: dangling-pointer
    return *({ int inner = 1; same(&inner); }); // fails: dangling-pointer
}

int main(void)
{
    int outer = 0;
    int *heap = calloc(1, sizeof *heap), *alias = heap;
    if (!heap)
        return 0;
    switch (input()) {
    case 12:
        return *content((struct box){ 1 }); // fails: dangling-pointer
    case 0:
        free(heap); // certified: invalid-free
        return *alias; // fails: dangling-pointer
    case 1:
        release(heap);
        return *alias; // fails: dangling-pointer
    case 2:
        free(heap);
        free(alias); // fails: invalid-free
        return 0;
    case 3:
        free(input() ? heap : &outer); // fails: invalid-free
        return 0;
    case 4:
        return *expired(); // fails: dangling-pointer
    case 5: {
        int *p = &outer;
        { int inner = 1; p = same(&inner); }
        return *p; // fails: dangling-pointer
    }
    case 6:
        return with_own_array(&outer);
    case 7: {
        int *grown = realloc(heap, 64);
        return grown ? *alias : 0; // fails: dangling-pointer
    }
    case 8:
        return resized(&outer);
    case 9:
        return borrowed();
    default:
        return *alias; // certified: dangling-pointer
    }
}
