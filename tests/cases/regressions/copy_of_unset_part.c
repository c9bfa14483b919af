/* A copy that may stop inside an element still spreads uninitialised bytes. */
#include <stdlib.h>
#include <string.h>

int main(void)
{
    int target[4], source[4];
    target[0] = 1;
    memcpy(target, source, rand() & 15);
    return target[0]; // bug: uninitialized
}
