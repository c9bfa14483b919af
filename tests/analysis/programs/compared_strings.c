/* Strings that compare equal are equally long, as far as they were compared. */
#include <stdio.h>
#include <string.h>

int main(void)
{
    char line[64], word[5];
    while (fgets(line, sizeof line, stdin)) {
        if (strncmp(line, "GET ", 4) == 0)
            puts(line + 4); // proved: out-of-bounds
        else if (!strcmp(line, "quit"))
            strcpy(word, line); // proved: out-of-bounds
        else if (strncmp(line, "PUT", 8) == 0)
            puts(line + 8); // bug: out-of-bounds
        else if (strncmp(line, "POST", 4) == 0)
            strcpy(word, line); // bug: out-of-bounds
        else if (strncmp(line, "HEAD", 4) != 0)
            puts(line + 4); // bug: out-of-bounds
    }
    return 0;
}
