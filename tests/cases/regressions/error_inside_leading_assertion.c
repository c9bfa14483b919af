/* An error in one mode is not excused by the leading assertions that nothing passes after it. */
#include <assert.h>

enum { IDLE, BODY, DONE };

static int state, count;
static char bytes[4];

void feed(char byte)
{
    if (state == IDLE) {
        state = BODY;
    } else if (state == BODY) {
        bytes[count++] = byte;
        if (count == 4)
            state = DONE;
    } else {
        state = IDLE;
        count = 0;
    }
}

int scaled(int factor)
{
    assert(bytes[count] != 7); // bug: out-of-bounds
    assert(factor > 0);
    return factor;
}
