/* A handler that calls siglongjmp may do so at any point of the program. */
#include <setjmp.h>
#include <signal.h>
#include <unistd.h>

static sigjmp_buf timeout;
static int rate = 1;

static void on_alarm(int number)
{
    siglongjmp(timeout, 1);
}

static void measure(void)
{
    rate = 0;
    sleep(5);
    rate = 1;
}

int main(void)
{
    if (sigsetjmp(timeout, 1) != 0)
        return 100 / rate; // bug: division-by-zero
    signal(SIGALRM, on_alarm);
    alarm(1);
    measure();
    return 0;
}
