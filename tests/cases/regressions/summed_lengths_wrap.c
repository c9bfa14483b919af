/* Lengths that a loop adds to a pointer may take it round the address space, as a single one may. */
#include <stddef.h>

extern size_t announced_length(void);
extern int more(void);

static char packet[64];

int after_the_options(void)
{
    char *at = packet, *end = packet + sizeof packet;
    while (more())
        at += announced_length();
    if (at >= end) // bug: invalid-pointer-operation
        return 0;
    return *at;
}
