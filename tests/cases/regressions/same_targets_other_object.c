/* Two pointers with the same possible targets need not point to the same object, after a branch or a loop. */
#include <stdlib.h>

static int first[2] = {1, 1}, second[2] = {0, 0};
static int *const rows[2] = {first, second};

static int after_branch(void)
{
    int *one = rows[rand() % 2], *other = rows[rand() % 2];
    int *chosen = rand() ? one : other;
    return *one != 0 ? 100 / *chosen : 0; // bug: division-by-zero
}

static int after_loop(void)
{
    int *start = rows[rand() % 2];
    int *current = start;
    while (rand())
        current = rows[rand() % 2];
    return *start != 0 ? 100 / *current : 0; // bug: division-by-zero
}

int main(void)
{
    return rand() ? after_branch() : after_loop();
}
