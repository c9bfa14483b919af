/* Of two calls, the one that breaks the requirement is reported, and not the one that passes it on. */
void set(int *p, unsigned i)
{
    p[i] = 1; // conditional
}

void run(int *given, unsigned index)
{
    int own[4];
    set(given, 1);
    set(own, index); // bug: out-of-bounds
}
