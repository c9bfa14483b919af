/* The comparison is made in `double`, and leaves a bound that no `float` has. */
#include <string.h>

float measure(void);

int main(void)
{
    float f = measure();
    unsigned bits = 1;
    if (f < 1e300 && f >= 0)
        memcpy(&bits, &f, sizeof bits);
    return 100 / bits; // bug: division-by-zero
}
