/* An entry that leaves by longjmp() to its caller leaves the module's state as it is just then. */
#include <setjmp.h>

static int stack[4];
static int depth;

void push(jmp_buf *on_error)
{
    depth++; // bug: signed-overflow
    if (depth > 3)
        longjmp(*on_error, 1);
}

int top(void)
{
    return stack[depth]; // bug: out-of-bounds
}
