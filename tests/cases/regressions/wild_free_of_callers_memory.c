/* A pointer from unknown code may be the one that the entry's caller lent. */
#include <stdlib.h>

void keep(int *item);
int *oldest(void);

void replace(int *item)
{
    keep(item);
    free(oldest()); // bug: invalid-free
    *item = 1;      // bug: dangling-pointer
}
