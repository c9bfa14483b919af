/* A track's `filled` may be negative after a copy. A loop head must not rule those executions out. */
#include <string.h>

struct packet { char header[16]; char payload[40]; };
extern int any_int(void);

int main(void)
{
    char payload[40];
    unsigned last = 20;
    while (any_int()) {
        struct packet packet;
        unsigned n = any_int() & 31;
        memset(&packet, 1, n);
        memcpy(payload, packet.payload, sizeof payload);
        last = n;
    }
    return 100 / last; // bug: division-by-zero
}
