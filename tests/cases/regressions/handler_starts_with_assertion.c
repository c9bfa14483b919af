/* An interrupt handler has no caller who could see to the assertion that it starts with. */
#include <assert.h>

int channel;
static int fired;

__attribute__((interrupt)) void on_timer(void)
{
    assert(channel >= 0 && channel < 4); // bug: assertion
    fired = 1;
}
