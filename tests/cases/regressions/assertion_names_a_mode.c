/* A leading assertion that holds in some of a module's modes is a requirement. */
#include <assert.h>

enum { IDLE, BODY, DONE };

static int state, count;
static char bytes[4];

void feed(char byte)
{
    if (state == IDLE) {
        count = 0;
        state = BODY;
    } else if (state == BODY) {
        bytes[count++] = byte;
        if (count == 4)
            state = DONE;
    } else {
        state = IDLE;
    }
}

int next(void) // requires: state == 1
{
    assert(state == 1); // conditional
    return bytes[count];
}
