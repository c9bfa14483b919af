/* The functions that write a string must not write over the strings that they read. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void)
{
    struct {
        char from[8], to[8];
    } pair = {"abc", ""};
    char line[32] = "abc";
    snprintf(pair.to, sizeof pair.to, "%s!", pair.from);
    strncpy(pair.from, pair.to, sizeof pair.from);
    switch (rand()) {
    case 0:
        return sprintf(line, "%s, more", line); // bug: invalid-call
    case 1:
        return snprintf(line, sizeof line, "<%s>", line); // bug: invalid-call
    default:
        return strncpy(line, line + 1, 4) == NULL; // bug: invalid-call
    }
}
