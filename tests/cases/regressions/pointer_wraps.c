/* A length so large that the pointer wraps around passes a test against the end. */
#include <stddef.h>

extern size_t announced_length(void);

int main(void)
{
    static char packet[64];
    char *end = packet + sizeof packet;
    size_t length = announced_length();
    if (packet + length >= end) // bug: invalid-pointer-operation
        return 1;
    return packet[length];
}
