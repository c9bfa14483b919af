/* Any call on a stream may write the memory that the stream was given. */
#include <stdio.h>

int any_int(void);

static int table[4];
static char buffer[BUFSIZ];

int main(void)
{
    char text[8], *made;
    size_t size;
    FILE *fixed = fmemopen(text, sizeof text, "w"), *growing = open_memstream(&made, &size);
    if (!fixed || !growing)
        return 1;
    setvbuf(stdout, buffer, _IOFBF, sizeof buffer);
    size = text[0] = buffer[0] = 0;
    fputs("text", fixed);
    fputs("text", growing);
    puts("text");
    fclose(fixed);
    fclose(growing);
    if (any_int())
        return table[size]; // bug: out-of-bounds
    if (any_int())
        return table[(int)buffer[0]]; // bug: out-of-bounds
    return table[(int)text[0]]; // bug: out-of-bounds
}
