/* The pragma makes a function weak, as the attribute does. */
#pragma weak hook
void hook(void);

int main(void)
{
    int divisor = hook != 0;
    return 100 / divisor; // bug: division-by-zero
}
