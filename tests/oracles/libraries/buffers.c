/* No main: pointer and length pairs, strings and out-parameters. */
#include <stddef.h>
#include <stdint.h>
#include <string.h>

void reverse(int *v, int n)
{
    for (int i = 0, j = n - 1; i < j; i++, j--) {
        int kept = v[i];
        v[i] = v[j];
        v[j] = kept;
    }
}

uint32_t word_at(const uint8_t *data, size_t at)
{
    return data[at] | data[at + 1] << 8 | data[at + 2] << 16 | (uint32_t)data[at + 3] << 24;
}

void differences(unsigned *out, const unsigned *in, size_t n)
{
    for (size_t i = 1; i < n; i++)
        out[i - 1] = in[i] - in[i - 1];
}

int largest(const short *v, unsigned n, unsigned *where)
{
    unsigned best = 0;
    for (unsigned i = 1; i < n; i++)
        if (v[i] > v[best])
            best = i;
    if (where != NULL)
        *where = best;
    return v[best];
}

size_t copy_text(char *to, size_t size, const char *from)
{
    size_t length = strlen(from);
    if (size > 0) {
        size_t kept = length < size ? length : size - 1;
        memcpy(to, from, kept);
        to[kept] = '\0';
    }
    return length;
}

const char *skip_blanks(const char *text)
{
    while (*text == ' ')
        text++;
    return text;
}

int midpoint(int low, int high)
{
    return (low + high) / 2;
}

void clear_range(long *first, int count)
{
    for (long *p = first; p < first + count; p++)
        *p = 0;
}
