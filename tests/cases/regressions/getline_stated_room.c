/* getline() believes the size that it is given, and may leave room that it has not filled. */
#include <stdio.h>
#include <stdlib.h>

int any_int(void);

static int overstated(void)
{
    size_t size = 100;
    char *line = malloc(10);
    int read = getline(&line, &size, stdin) > 0; // bug: out-of-bounds
    free(line);
    return read;
}

static int spare(void)
{
    size_t size = 0;
    char *line = NULL, last = 0;
    if (getline(&line, &size, stdin) > 0)
        last = line[size - 1]; // bug: uninitialized
    free(line);
    return last;
}

int main(void)
{
    size_t size = 10;
    char *line = malloc(size);
    ssize_t length;
    while ((length = getline(&line, &size, stdin)) > 0)
        if (line[length - 1] == '\n')
            puts(line);
    free(line);
    return any_int() ? overstated() : spare();
}
