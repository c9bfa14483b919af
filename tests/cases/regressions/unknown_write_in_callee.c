/* Unknown code may write an array that its caller was handed as mere data. */
#include <stdlib.h>

extern void refresh(void);
int samples[4];

static int poll(void)
{
    refresh();
    return samples != NULL;
}

int main(void)
{
    samples[0] = 1;
    samples[1] = rand();
    poll();
    return 100 / samples[0]; // bug: division-by-zero
}
