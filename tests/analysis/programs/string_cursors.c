/* A cursor stays within its string across many joins, also where the bytes are read as unsigned. */
#include <ctype.h>
#include <stddef.h>

static int is_field(char c)
{
    return isprint((unsigned char)c) && c != ',';
}

int fields(const char *text, const char *kinds) // requires: strlen(text) < \length(text)
{
    int last = 0;
    const char *field = text;
    for (; *kinds != '\0' && field != NULL; kinds++) {
        if (*kinds == 'c' && is_field(*field))
            last = *field;
        else if (*kinds == 's' && *field == '-')
            last = field[1];
        while (is_field(*text))
            text++;
        field = *text == ',' ? ++text : NULL;
    }
    return last;
}

unsigned sum(const char *text) // requires: strlen(text) < \length(text)
{
    unsigned total = 0;
    for (const unsigned char *at = (const unsigned char *)text; *at != 0; at++)
        total += *at;
    return total;
}
