/* An argument that is fetched twice is one object. Its pointer is then not followed. */
#include <stdarg.h>

int copied(int first, ...)
{
    va_list one, other;
    va_start(one, first);
    va_copy(other, one);
    int *p = va_arg(one, int *), *q = va_arg(other, int *);
    va_end(one);
    va_end(other);
    *p = 1;         // imprecise
    *q = 0;         // imprecise
    return 10 / *p; // bug: division-by-zero
}

int restarted(int first, ...)
{
    va_list arguments;
    va_start(arguments, first);
    int *p = va_arg(arguments, int *);
    va_end(arguments);
    va_start(arguments, first);
    int *q = va_arg(arguments, int *);
    va_end(arguments);
    return 10 / (p != q); // bug: division-by-zero
}

static int *peek(va_list arguments)
{
    va_list copy;
    va_copy(copy, arguments);
    int *next = va_arg(copy, int *);
    va_end(copy);
    return next;
}

int peeked(va_list arguments)
{
    int *p = peek(arguments), *q = va_arg(arguments, int *);
    *q = 1;         // imprecise
    *p = 0;         // imprecise
    return 10 / *q; // bug: division-by-zero
}
