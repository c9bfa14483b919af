/* When getline() fails, the buffer that it has allocated holds no string. */
#include <stdio.h>
#include <stdlib.h>

int main(void)
{
    char *line = NULL;
    size_t size = 0;
    getline(&line, &size, stdin);
    if (line == NULL)
        return 1;
    int is_comment = line[0] == '#'; // bug: uninitialized
    free(line);
    return is_comment;
}
