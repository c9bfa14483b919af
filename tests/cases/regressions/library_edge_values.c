/* longjmp turns 0 into 1, and div overflows as the operator does. */
#include <setjmp.h>
#include <stdlib.h>

extern int input(void);

static jmp_buf back;

int main(void)
{
    if (input() > 0)
        return div(input(), -1).rem; // bug: signed-overflow
    int code = setjmp(back);
    if (code == 0)
        longjmp(back, -(input() & 3));
    return 10 / (code - 1); // bug: division-by-zero
}
