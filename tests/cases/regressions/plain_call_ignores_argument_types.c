/* Two calls of a variadic function with equal values but different types are different calls. */
#include <stdarg.h>

static int is_minus_one(int count, ...)
{
    va_list arguments;
    va_start(arguments, count);
    long value = va_arg(arguments, long); // bug: uninitialized
    va_end(arguments);
    return value == -1;
}

int main(void)
{
    int first = is_minus_one(1, -1L);
    return first + is_minus_one(1, -1);
}
