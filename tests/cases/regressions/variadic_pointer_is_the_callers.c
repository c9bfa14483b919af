/* The caller reads what is stored through a variadic pointer, and aligns it for its type only. */
#include <stdarg.h>

static int level = 1;

void find_level(int what, ...)
{
    va_list arguments;
    va_start(arguments, what);
    int **out = va_arg(arguments, int **);
    *out = &level;
    va_end(arguments);
}

int scaled(void)
{
    return 100 / level; // bug: division-by-zero
}

struct bytes {
    char all[16];
};

long first_word(int what, ...)
{
    va_list arguments;
    va_start(arguments, what);
    struct bytes *given = va_arg(arguments, struct bytes *);
    va_end(arguments);
    return *(long *)given->all; // bug: misaligned
}
