/* Variadic functions, recursion and longjmp. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>

struct pair { long first, second; };

static jmp_buf outer;

static double total(const char *kinds, ...)
{
    va_list arguments, again;
    va_start(arguments, kinds);
    va_copy(again, arguments);
    double sum = 0;
    for (; *kinds; kinds++)
        if (*kinds == 'i')
            sum += va_arg(arguments, int);
        else if (*kinds == 'd')
            sum += va_arg(arguments, double);
        else if (*kinds == 'p')
            sum += *va_arg(arguments, int *);
        else
            sum += va_arg(arguments, struct pair).second;
    sum += 1000 * va_arg(again, int);
    va_end(again);
    va_end(arguments);
    return sum;
}

static void say(const char *format, ...)
{
    char text[40];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    puts(text);
}

static int is_odd(unsigned n);
static int is_even(unsigned n) { return n == 0 || is_odd(n - 1); }
static int is_odd(unsigned n) { return n != 0 && is_even(n - 1); }

static void dive(int depth, int code)
{
    int frame[2] = { depth, code };
    if (depth == 0)
        longjmp(outer, frame[1]);
    dive(frame[0] - 1, code);
}

int main(void)
{
    int seven = 7;
    say("%g %s %d", total("idps", (char)1, 2.5f, &seven, (struct pair){ 10, 20 }), "and", is_even(1501));
    static int round;
    switch (setjmp(outer)) {
    case 0:
        puts("start");
        break;
    case 1:
        puts("zero becomes one");
        break;
    default:
        printf("round %d\n", round);
    }
    if (round < 4) {
        int inner[round + 1];
        inner[round] = round;
        dive(3, inner[round++]);
    }
    return 0;
}
