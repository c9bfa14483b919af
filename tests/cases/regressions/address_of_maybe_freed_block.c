/* An address that is kept as an integer dangles when its block may have been freed. */
#include <stdint.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int *blocks[2] = { malloc(sizeof(int)), malloc(sizeof(int)) };
    if (blocks[0] == NULL || blocks[1] == NULL)
        abort();
    uintptr_t handle = (uintptr_t)blocks[1];
    free(blocks[argc & 1]);
    *(int *)handle = 1; // bug: out-of-bounds
    exit(0);
}
