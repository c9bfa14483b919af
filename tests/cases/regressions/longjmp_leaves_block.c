/* A longjmp ends the blocks that it leaves. */
#include <setjmp.h>

static jmp_buf back;
static int *kept;

int main(void)
{
    if (setjmp(back))
        return *kept; // bug: dangling-pointer
    {
        int inner = 1;
        kept = &inner;
        longjmp(back, 1);
    }
}
