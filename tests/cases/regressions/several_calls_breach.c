/* Each call that breaks a requirement is reported, and not only the first. */
#include <assert.h>

int input(void);

static int selected;

void set(int *p, unsigned i)
{
    p[i] = 1; // conditional
}

void count(int channel)
{
    assert(channel >= 0 && channel < 4); // conditional
    selected = channel;
}

static void set_ninth(int *p)
{
    int own[2];
    set(own, 9); // bug: out-of-bounds
    set(p, 9);
}

void run(int *given, int mode)
{
    int small[2], large[8];
    if (mode == 0)
        set(small, 2); // bug: out-of-bounds
    set(large, 7);
    set(given, 3);
    if (mode == 1)
        set(large, input() & 15); // bug: out-of-bounds
    if (mode == 2)
        set(small, 2); // bug: out-of-bounds
    if (mode == 3)
        set_ninth(given);
}

void count_twice(int mode)
{
    if (mode == 0)
        count(4); // bug: assertion
    count(3);
    if (mode == 1)
        count(4); // bug: assertion
    if (mode == 2)
        count(-1); // bug: assertion
}

void set_both(int *given, unsigned one, unsigned other)
{
    int small[2], large[8];
    set(given, 1);
    set(small, one); // bug: out-of-bounds
    set(large, other); // bug: out-of-bounds
}
