/* A check that fails on one call path is not conditional because another path breaches a requirement. */
static void put(int *p, int i)
{
    p[i] = 1; // bug: out-of-bounds
}

void set(int *p, int i)
{
    if (i >= 0)
        put(p, i);
}

void run(int mode, unsigned k)
{
    int large[4], small[2];
    if (mode)
        set(large, (k & 7) % 5 * ((k & 7) < 4)); // imprecise
    else
        put(small, k & 3);
}
