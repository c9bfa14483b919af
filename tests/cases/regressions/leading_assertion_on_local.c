/* An assertion on a local variable is no requirement: no caller can name it. */
#include <assert.h>

extern void report(int *value);
static int level;

void raise_level(void)
{
    level = 9;
}

void check(void)
{
    int seen = level;
    assert(seen < 4); // bug: assertion
    report(&seen);
}
