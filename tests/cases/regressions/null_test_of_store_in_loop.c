/* Testing the pointer that was just stored says that the array holds no null, in the first round only. */
#include <stdlib.h>

struct holder { int *item; };

static int target;

static void clear(int at, struct holder *holder)
{
    int *items[2] = { &target, &target };
    target = 0;
    items[at] = &target;
    items[at] = holder->item;
    {
        int unused[1] = { 0 };
        (void)unused;
    }
    while (rand()) {
        if (holder->item)
            *items[1] = 0; // bug: null-dereference
        items[at] = NULL;
    }
}

int main(void)
{
    int *choices[2] = { &target, NULL };
    struct holder holder = { choices[rand() & 1] };
    clear(rand() & 1, &holder);
    return 0;
}
