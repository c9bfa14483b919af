/* A callback gives unknown code a function that is no longer known by name. */
void subscribe(void (*handler)(void));
void dispatch(void);

void (*chosen)(void);
static int divisor = 1;

static void reset(void)
{
    divisor = 0;
}

static void on_start(void)
{
    subscribe(chosen);
}

int main(void)
{
    chosen = reset;
    subscribe(on_start);
    divisor = 1;
    dispatch();
    return 100 / divisor; // bug: division-by-zero
}
