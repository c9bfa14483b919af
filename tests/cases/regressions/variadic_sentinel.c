/* A variadic pointer may be null wherever the test for that is made. */
#include <stdarg.h>

int tested_at_once(int first, ...)
{
    va_list arguments;
    int count = 0;
    va_start(arguments, first);
    while (va_arg(arguments, char *) != 0 && count < 100)
        count++;
    va_end(arguments);
    return 10 / count; // bug: division-by-zero
}

int tested_in_memory(int first, ...)
{
    va_list arguments;
    const char *names[4];
    va_start(arguments, first);
    names[0] = va_arg(arguments, char *);
    va_end(arguments);
    return 10 / (names[0] != 0); // bug: division-by-zero
}

static int is_given(const char *name)
{
    return name != 0;
}

int tested_by_callee(int first, ...)
{
    va_list arguments;
    va_start(arguments, first);
    int given = is_given(va_arg(arguments, char *));
    *va_arg(arguments, int *) = given;
    va_end(arguments);
    return 10 / given; // bug: division-by-zero
}

static char *next(va_list *arguments)
{
    return va_arg(*arguments, char *);
}

int tested_by_caller(int first, ...)
{
    va_list arguments;
    va_start(arguments, first);
    int given = next(&arguments) != 0;
    va_end(arguments);
    return 10 / given; // bug: division-by-zero
}
