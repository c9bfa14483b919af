/* errx() and the end of the last thread run the exit handlers too. */
#include <err.h>
#include <pthread.h>
#include <stdlib.h>

int any_int(void);

static int left = 1, right = 1, result;

static void finish(void)
{
    result = 10 / left; // bug: division-by-zero
    result = 10 / right; // bug: division-by-zero
}

int main(void)
{
    atexit(finish);
    if (any_int()) {
        left = 0;
        errx(1, "stopped at %d", left);
    }
    right = 0;
    pthread_exit(NULL);
}
