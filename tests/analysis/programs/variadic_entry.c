/* An entry's variadic pointers are the caller's, and a known format is followed character by character. */
#include <stdarg.h>
#include <string.h>

void scan(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    while (*format != '\0') {
        switch (*format++) {
        case 'c':
            *va_arg(arguments, char *) = 'x';
            break;
        case 'i':
            *va_arg(arguments, int *) = 1; // conditional
            break;
        case 'w':
            va_arg(arguments, int *)[1] = 1; // bug: out-of-bounds
            break;
        }
    }
    va_end(arguments);
}

int read_pair(void)
{
    char letter;
    int number;
    scan("c,i", &letter, &number);
    return letter / number; // proved: division-by-zero
}

size_t first_length(int count, ...)
{
    va_list arguments;
    va_start(arguments, count);
    const char *text = va_arg(arguments, const char *);
    va_end(arguments);
    if (text == NULL)
        count = 0;
    return strlen(text); // bug: null-dereference
}
