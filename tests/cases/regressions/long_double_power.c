/* A power that overflows a double may fit a long double. */
#include <math.h>

int main(void)
{
    return 100 / (powl(10, 400) == INFINITY); // bug: division-by-zero
}
