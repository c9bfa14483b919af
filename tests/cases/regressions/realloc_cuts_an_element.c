/* Shrinking drops half of `p[1]`, and growing does not bring it back. */
#include <stdlib.h>

int main(void)
{
    int *p = malloc(400);
    if (p == NULL)
        exit(1);
    p[0] = 1;
    p[1] = 1;
    if ((p = realloc(p, 6)) == NULL || (p = realloc(p, 400)) == NULL)
        exit(1);
    exit(p[1]); // bug: uninitialized
}
