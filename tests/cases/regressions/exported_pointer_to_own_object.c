/* A non-static pointer may still point where the module itself aimed it. */
static char buffer[4];
static int used;
int *cursor = &used;

void put(void)
{
    used = 0;
    *cursor = 4; // imprecise
    buffer[used] = 1; // bug: out-of-bounds
}
