/* A receive queue with no main, as in firmware. One access can leave its array. */
#include <stddef.h>
#include <stdint.h>

#define SLOTS 16

static uint8_t slots[SLOTS];
static unsigned head, tail;

static void push(uint8_t byte)
{
    slots[head + 1] = byte;
    head = (head + 1) % SLOTS;
}

void uart_isr(uint8_t byte)
{
    if ((head + 1) % SLOTS != tail)
        push(byte);
}

size_t uart_read(uint8_t *out, size_t capacity)
{
    size_t count = 0;
    while (count < capacity && tail != head) {
        tail = (tail + 1) % SLOTS;
        out[count++] = slots[tail];
    }
    return count;
}
