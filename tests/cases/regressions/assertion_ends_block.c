/* An assertion that can pass is no certain error, also as the last statement of its block. */
#include <assert.h>

extern int input(void);

void check_order(int low, int high) // requires: low <= high
{
    assert(low <= high); // conditional
}

void check_input(int wanted)
{
    int value = input();
    if (wanted)
        assert(value != 3); // bug: assertion ;; says: may fail
}
