/* A handler runs later than it is installed, when unknown code may have changed a non-static variable. */
#include <signal.h>

extern void configure(void);
int level;
static int table[4];

static void handle(int number)
{
    table[level] = number; // bug: out-of-bounds
}

int main(void)
{
    signal(SIGINT, handle);
    configure();
    raise(SIGINT);
    return 0;
}
