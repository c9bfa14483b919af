/* Requirements speak of the count that the caller gives. */
#include <stddef.h>
#include <stdint.h>

size_t escape(const uint8_t *in, size_t count, uint8_t *out) // requires: 2 * count <= \length(out)
{
    size_t used = 0;
    for (size_t i = 0; i < count; i++) {
        if (in[i] == 0xC0)
            out[used++] = 0xDB;
        out[used++] = in[i];
    }
    return used;
}

int split(char *line) // requires: strlen(line) < \length(line)
{
    int words = 0;
    while (*line != '\0' && words < 8) {
        while (*line == ' ')
            *line++ = '\0';
        if (*line == '\0')
            break;
        words++;
        while (*line != '\0' && *line != ' ')
            line++;
    }
    return words;
}
