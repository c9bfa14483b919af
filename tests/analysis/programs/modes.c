/* A frame parser, whose position is in range only because of its state. */
#include <stdbool.h>
#include <stdint.h>

static enum { IDLE, LENGTH, DATA } state;
static uint8_t frame[32];
static unsigned length, position;

bool feed(uint8_t byte)
{
    switch (state) {
    case IDLE:
        state = byte == 0x7e ? LENGTH : IDLE;
        break;
    case LENGTH:
        length = byte;
        position = 0;
        state = byte >= 1 && byte <= sizeof frame ? DATA : IDLE;
        break;
    case DATA:
        frame[position++] = byte; // proved: out-of-bounds
        if (position == length) {
            state = IDLE;
            return frame[length - 1] == 0;
        }
    }
    return false;
}

void reset(void)
{
    state = IDLE;
}
