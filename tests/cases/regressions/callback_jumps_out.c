/* Unknown code still has its callbacks after one of them has left by longjmp. */
#include <setjmp.h>

void subscribe(void (*handler)(void));
void dispatch(void);

static jmp_buf restart;
static int divisor = 1;
static int calls;

static void handler(void)
{
    if (calls == 0) {
        calls = 1;
        longjmp(restart, 1);
    }
    divisor = 0;
}

int main(void)
{
    if (setjmp(restart)) {
        divisor = 1;
        dispatch();
        return 100 / divisor; // bug: division-by-zero
    }
    subscribe(handler);
    return 0;
}
