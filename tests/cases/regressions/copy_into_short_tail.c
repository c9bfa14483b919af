/* The last two bytes have no room for a whole `int`, but a part of one may be copied there. */
#include <stdlib.h>
#include <string.h>

int main(void)
{
    char target[10] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
    int source[2] = {0, 0};
    unsigned k = rand() % 3, n = rand() % 9;
    if (4 * k + n > 10)
        return 0;
    memcpy(target + 4 * k, source, n);
    return 100 / target[9]; // bug: division-by-zero
}
