/* memcpy can carry uninitialised bytes into static memory. */
#include <string.h>

static int shared;

int main(void)
{
    int blank;
    memcpy(&shared, &blank, sizeof shared);
    return shared; // fails: uninitialized
}
