/* What was written over a cleared array of the caller's struct is still there in a callee. */
#include <string.h>

struct shape {
    int uses;
    struct {
        int x, y;
    } points[40];
};

static int x_of(struct shape *shape, unsigned at)
{
    shape->uses = 1;
    return shape->points[at % 40].x;
}

int place(struct shape *shape, unsigned at, int x)
{
    memset(shape, 0, sizeof *shape);
    shape->points[at % 40].x = x;
    return 100 / (x_of(shape, at) == 0); // bug: division-by-zero
}

struct packet {
    int uses;
    unsigned char bytes[64];
};

static int in_second(struct packet *pair, unsigned at)
{
    pair->uses = 1;
    return pair[1].bytes[at % 64];
}

int mark(struct packet *pair, unsigned at, int byte)
{
    memset(pair[1].bytes, 0, 64);
    pair[1].bytes[at % 64] = byte;
    return 100 / (in_second(pair, at) == 0); // bug: division-by-zero
}
