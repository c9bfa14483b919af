/* A call through a pointer is no certain error if one of its callees passes. */
#include <stdlib.h>

static void ignore(void *object)
{
}

static void (*const disposers[2])(void *) = {free, ignore};

int main(void)
{
    int local;
    disposers[rand() % 2](&local); // bug: invalid-free ;; says: in some cases
    return 0;
}
