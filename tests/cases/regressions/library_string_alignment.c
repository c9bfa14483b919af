/* A string that the library owns has no alignment. */
#include <stdlib.h>
#include <string.h>

int main(void)
{
    const char *home = getenv("HOME");
    if (home == NULL || strlen(home) < 5)
        return 0;
    int first = *(const int *)home; // bug: misaligned
    return first == 7;
}
