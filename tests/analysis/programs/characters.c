/* A character's class bounds it, and shows that it is not the terminator. */
#include <ctype.h>
#include <stdio.h>

static int counts[10];

int main(void)
{
    char line[40];
    if (fgets(line, sizeof line, stdin) == NULL)
        return 1;
    const char *p = line;
    while (isspace((unsigned char)*p)) // proved: out-of-bounds
        p++;
    for (; isdigit((unsigned char)*p); p++)
        counts[*p - '0'] = 1; // proved: out-of-bounds
    while (isalpha(*p)) // proved: out-of-bounds
        p++;
    while (!isalpha(*p)) // bug: out-of-bounds
        p++;
    return 0;
}
