/* A recursive function gets only the further arguments that it is given. */
#include <stdarg.h>
#include <stdlib.h>

static int last(int depth, ...)
{
    va_list arguments;
    va_start(arguments, depth);
    int value = va_arg(arguments, int); // bug: out-of-bounds
    va_end(arguments);
    return depth > 0 ? last(depth - 1, 1) : value;
}

int main(void)
{
    return last(rand());
}
