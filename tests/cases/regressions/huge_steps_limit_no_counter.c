/* Offsets and the count of heap bytes stop at a limit. The counters that move in step with them do not. */
#include <stdlib.h>

struct chunk { char bytes[1 << 30]; };

static int table[1];

static void wander(unsigned long rounds)
{
    struct chunk *far = (struct chunk *)table;
    for (unsigned long i = 0; i < rounds; i++) {
        far += 1L << 62;
        if (i == 100)
            table[1] = far != NULL; // bug: out-of-bounds
    }
}

static void leak(void)
{
    void *lost = malloc(1UL << 62);
    (void)lost;
}

static void pile(unsigned long rounds)
{
    for (unsigned long i = 0; i < rounds; i++) {
        leak();
        if (i == 1UL << 36)
            table[2] = 0; // bug: out-of-bounds
    }
}

int main(void)
{
    if (rand() & 1)
        wander(rand());
    else
        pile((unsigned long)rand() << 10);
    return 0;
}
