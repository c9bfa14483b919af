/* Growing one of the caller's strings gives uninitialised bytes. */
#include <stdlib.h>

int grow(char **names, int i)
{
    if (i < 1)
        return 0;
    char *name = realloc(names[i], 100);
    if (name == NULL)
        return 0;
    names[i] = name;
    return name[99]; // bug: uninitialized
}
