/* String idioms that need lengths and terminators to be followed. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

extern int input(void);

static void copy(char *to, const char *from)
{
    while ((*to++ = *from++) != '\0')
        ;
}

static void digits(unsigned value, char *out)
{
    char reversed[10];
    int count = 0;
    do {
        reversed[count++] = (char)('0' + value % 10); // proved: out-of-bounds
        value /= 10;
    } while (value != 0);
    for (int i = 0; i < count; i++)
        out[i] = reversed[count - 1 - i];
    out[count] = '\0';
}

int main(int argc, char **argv)
{
    char line[64], other[64];
    if (fgets(line, sizeof line, stdin) == NULL)
        return 1;
    copy(other, line);
    char *equals = strchr(other, '=');
    if (equals != NULL) {
        *equals = '\0';
        puts(equals + 1); // proved: out-of-bounds
    }
    digits((unsigned)input(), line);
    puts(line);
    uintptr_t address = (uintptr_t)line;
    *(char *)(address + (input() & 63)) = 0; // proved: out-of-bounds
    *(char *)(address + (input() & 64)) = 0; // bug: out-of-bounds
    for (int i = 1; i < argc; i++)
        for (const char *p = argv[i]; *p != '\0'; p++)
            putchar(*p); // proved: out-of-bounds
    if (argc < 2)
        return 0;
    char *kept = malloc(strlen(argv[1]) + 1);
    if (kept != NULL)
        strcpy(kept, argv[1]); // proved: out-of-bounds
    free(kept);
    return argv[1][1]; // bug: out-of-bounds
}
