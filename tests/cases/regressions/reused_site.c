/* A new block from the site of a leaked one knows nothing of what that held. */
#include <stdlib.h>

int main(void)
{
    int at = rand() % 8;
    char *block = NULL;
    for (int round = 0; round < 2; round++) {
        block = NULL;
        block = malloc(8);
        if (block == NULL)
            return 1;
        if (round == 0)
            block[at] = 1;
    }
    return block[at]; // bug: uninitialized
}
