/* The value that a maybe-uninitialised field would have says nothing of the executions in which it has none. */
struct span { unsigned last_index; };

static struct span current = { 5 };
static unsigned count = 1;

void set(unsigned char n)
{
    struct span span;
    if (n > 0)
        span.last_index = n - 1;
    current = span;
    count = n;
}

int share(void)
{
    return 100 / count; // bug: division-by-zero
}
