/* The caller may pass the middle of an array, even to a recursion that also passes arrays of its own. */
static int table[2];

static int back(const int *p, int n)
{
    int at = 0;
    if (n == 7) {
        int own[2] = { 0, 0 };
        return back(own, 0);
    }
    if (n == 1)
        at = p[-1] ? 2 : 3; // bug: out-of-bounds
    return table[at];       // bug: out-of-bounds
}

int entry(const int *p, int n)
{
    return back(p, n);
}
