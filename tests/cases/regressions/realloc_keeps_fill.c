/* Elements that nothing has written since calloc are still zero after realloc. */
#include <stdlib.h>

int main(void)
{
    int *counts = calloc(50, sizeof *counts);
    if (counts == NULL)
        exit(1);
    counts[rand() % 50] = 5;
    counts = realloc(counts, 100 * sizeof *counts);
    if (counts == NULL)
        exit(1);
    exit(100 / counts[3]); // bug: division-by-zero
}
