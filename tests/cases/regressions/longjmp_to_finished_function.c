/* A jump buffer dies with the function that set it. */
#include <setjmp.h>
static jmp_buf back;
static int arm(void)
{
    if (setjmp(back))
        return 1;
    return 0;
}
int main(void)
{
    arm();
    longjmp(back, 1); // bug: invalid-call
}
