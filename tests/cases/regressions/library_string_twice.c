/* Two calls of getenv() may return the same string. */
#include <stdlib.h>

int main(void)
{
    const char *first = getenv("HOME"), *second = getenv("HOME");
    int apart = 1;
    if (first != NULL && first == second)
        apart = 0;
    return 100 / apart; // bug: division-by-zero
}
