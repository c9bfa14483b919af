/* What was just stored at a computed index holds in the first round of a loop only. */
#include <stdlib.h>

static int weights[50];

int main(void)
{
    int at = rand() % 50;
    weights[at] = 1;
    while (rand()) {
        if (100 / weights[at] > 100) // bug: division-by-zero
            return 1;
        weights[rand() % 50] = 0;
    }
    return 0;
}
