/* The part of a scalar that has been written survives a join and a copy. */
#include <stdlib.h>

union word { int whole; char first; };
struct pair { unsigned char low : 4, high : 4; };

int main(void)
{
    struct pair one, all[4];
    int at = rand() & 3;
    one.low = 5;
    all[at] = one;
    int low = all[at].low; // imprecise
    union word x;
    if (rand() & 1)
        x.whole = 1;
    else
        x.first = 0;
    int first = x.first; // imprecise
    return low / first; // bug: division-by-zero
}
