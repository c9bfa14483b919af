/* A function whose address has become an unknown value may still be handed to unknown code. */
extern void trace(void);
extern void run(void (*action)(int));

void (*hook)(int);
static int table[4];

static void put(int i)
{
    table[i] = 1; // bug: out-of-bounds
}

int main(void)
{
    hook = put;
    trace();
    run(hook);
    return 0;
}
