/* The result of a function that fell off its end is reported at the call. */
extern int input(void);
static int sign(int x)
{
    if (x > 0)
        return 1;
}
int main(void)
{
    return sign(input()); // bug: uninitialized
}
