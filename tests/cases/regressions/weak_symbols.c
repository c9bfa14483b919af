/* The address of a weak function that nothing defines is null. */
extern void hook(void) __attribute__((weak));

int main(void)
{
    int divisor = 0;
    if (hook) {
        hook();
        divisor = 1;
    }
    return 100 / divisor; // bug: division-by-zero
}
