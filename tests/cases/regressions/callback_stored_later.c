/* Unknown code may call a function that was stored in its object after it got the object. */
struct driver {
    void (*on_event)(void);
};

extern void attach(struct driver *driver);
extern void dispatch(void);

static struct driver driver;
static int divisor = 1;

static void reset(void)
{
    divisor = 0;
}

int main(void)
{
    attach(&driver);
    driver.on_event = reset;
    dispatch();
    return 100 / divisor; // bug: division-by-zero
}
