/* A handler may move a pointer between two accesses that look alike. */
#include <signal.h>

static char small[1], large[8];
static char *buffer = large;

static void shrink(int number)
{
    (void)number;
    buffer = small;
}

int main(void)
{
    signal(SIGINT, shrink);
    char first = buffer[4]; // bug: out-of-bounds
    char again = buffer[4]; // bug: out-of-bounds
    return first + again;
}
