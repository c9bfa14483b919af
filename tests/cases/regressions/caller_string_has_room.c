/* A string of the caller's may have room after its end: using that is no certain error. */
#include <string.h>

static int table[4];

int mark(char **names, int wanted)
{
    int at = 0;
    if (wanted && names[1] != NULL) {
        strcat(names[1], "*"); // imprecise
        at = 4;
    }
    return table[at]; // bug: out-of-bounds
}
