/* Tokens point into the string that was split, and strtok goes on there. */
#include <stdlib.h>
#include <string.h>
extern int input(void);
int main(void)
{
    char *line = strdup("a b c");
    if (line == NULL)
        return 0;
    char *token = strtok(line, " ");
    if (token == NULL)
        return 0;
    if (input() > 0)
        return token - line;
    free(line);
    if (input() > 0)
        return token[0]; // bug: dangling-pointer
    return strtok(NULL, " ") != NULL; // bug: dangling-pointer
}
