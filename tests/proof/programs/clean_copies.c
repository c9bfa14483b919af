/* Copies of initialised bytes take nothing away. */
#include <string.h>

struct pair { int first; int second; };

static struct pair shared;

int main(void)
{
    struct pair whole = { 1, 2 }, twin = whole;
    shared = twin;
    memcpy(&shared.first, &whole.second, sizeof shared.first);
    return shared.first & twin.second; // certified: uninitialized
}
