/* One parameter of a recursion points to a const object in some calls only. */
extern int input(void);

static void mark(int *first, int *second, int depth)
{
    if (input() > 0)
        *first = 0; // bug: readonly-write
    if (depth > 0)
        mark(second, first, depth - 1);
}

int main(void)
{
    int open = 1;
    const int fixed = 1;
    mark(&open, (int *)&fixed, input());
    return 10 / open; // bug: division-by-zero
}
