/* A call that fails fills nothing in, and a line may start with a zero byte. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

int main(void)
{
    struct stat status;
    struct tm date = {0};
    char text[4], *line = NULL;
    size_t room = 0;
    switch (rand()) {
    case 0:
        stat("missing", &status);
        return status.st_size > 0; // bug: uninitialized
    case 1:
        strftime(text, sizeof text, "%Y-%m-%d", &date);
        return puts(text); // bug: out-of-bounds
    case 2:
        if (strftime(text, sizeof text, "%d", &date) == 0 || stat(text, &status) != 0)
            return 1;
        return status.st_size > 0;
    default:
        if (getline(&line, &room, stdin) > 0)
            line[strlen(line) - 1] = '\0'; // bug: out-of-bounds
        exit(0);
    }
}
