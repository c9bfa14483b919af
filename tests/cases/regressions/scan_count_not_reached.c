/* %n stores nothing if the input stops matching before it, and the result does not tell. */
#include <stdio.h>

int main(int argc, char **argv)
{
    int value, used;
    if (argc < 2 || sscanf(argv[1], "%d,%n", &value, &used) != 1)
        return 1;
    return used; // bug: uninitialized
}
