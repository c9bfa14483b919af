/* Sizes beyond 2^62 are boxed integers, which the compiled build must keep alive. */
#include <stdio.h>
#include <stdlib.h>

extern size_t wanted(void);

int main(void)
{
    size_t used = wanted();
    char *buffer = malloc(wanted());
    if (buffer == NULL)
        return 1;
    return fgets(buffer + used, 80, stdin) != NULL; // bug: out-of-bounds
}
