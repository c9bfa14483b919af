/* A handler writes a variable that it reaches only through a pointer that never changes. */
#include <signal.h>

static int divisor = 1;
static int *const target = &divisor;

static void on_signal(int number)
{
    *target = 0;
}

int main(void)
{
    signal(SIGINT, on_signal);
    raise(SIGINT);
    return 100 / divisor; // bug: division-by-zero
}
