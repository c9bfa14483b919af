/* Unknown code may call a function that it gets as an integer, in its own variable, or as a result. */
#include <stdint.h>

typedef void (*Action)(void);

extern Action idle_hook;
extern void set_vector(uintptr_t address);
extern void set_factory(Action (*factory)(void));
extern int run(void);

static int first = 1, second = 1, third = 1;

static void clear_first(void)
{
    first = 0;
}

static void clear_second(void)
{
    second = 0;
}

static void clear_third(void)
{
    third = 0;
}

static Action factory(void)
{
    return clear_third;
}

int main(void)
{
    set_vector((uintptr_t)clear_first);
    idle_hook = clear_second;
    set_factory(factory);
    switch (run()) {
    case 0:
        return 100 / first; // bug: division-by-zero
    case 1:
        return 100 / second; // bug: division-by-zero
    default:
        return 100 / third; // bug: division-by-zero
    }
}
