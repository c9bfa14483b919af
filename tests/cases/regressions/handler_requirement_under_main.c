/* A check that rests on an interrupt handler's requirement is not proved because main() reaches it too. */
extern int channel;
static int table[4];

static void put(int i)
{
    table[i] = 1; // bug: out-of-bounds
}

__attribute__((interrupt)) void on_timer(void)
{
    put(channel);
}

int main(void)
{
    put(0);
    return 0;
}
