/* A handler or thread may free a block that is allocated after it was installed. */
#include <signal.h>
#include <stdlib.h>

static int *current;

static void clean_up(int number)
{
    (void)number;
    free(current); // imprecise
}

int main(void)
{
    signal(SIGINT, clean_up);
    int *p = malloc(sizeof *p);
    if (p == NULL)
        return 1;
    current = p;
    raise(SIGINT);
    *p = 1; // bug: dangling-pointer
    return 0;
}
