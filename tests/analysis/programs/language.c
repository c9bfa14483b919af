/* Corners of C that each need their own treatment. */
#include <assert.h>
#include <signal.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

extern int input(void);

static int pending;
static int table[4];

static void on_signal(int number)
{
    pending = number;
}

static int sum(int count, ...)
{
    va_list list;
    va_start(list, count);
    int total = 0;
    while (count-- > 0)
        total ^= va_arg(list, int); // bug: out-of-bounds
    va_end(list);
    return total;
}

static int is_even(unsigned n);
static int is_odd(unsigned n) { return n == 0 ? 0 : is_even(n - 1); }
static int is_even(unsigned n) { return n == 0 ? 1 : is_odd(n - 1); }

int main(int argc, char **argv)
{
    char text[8];
    switch (input()) {
    case 0:
        signal(SIGINT, on_signal);
        pending = 0;
        return table[pending]; // bug: out-of-bounds
    case 1:
        return sum(2, 1, 2) + sum(3, 1, 2) > 0; // imprecise
    case 2:
        return table[is_even(input())]; // proved: out-of-bounds
    case 3:
        return argc > 1 ? (int)(strlen(argv[1]) & 1) : 0; // proved: null-dereference
    case 4:
        return puts(argv[argc]); // bug: null-dereference
    case 5:
        *(volatile uint32_t *)0x40021000 = 1;
        return table[*(volatile uint32_t *)0x40021004 & 3]; // proved: out-of-bounds
    case 6:
        sprintf(text, "%d", input() & 0xffff); // proved: out-of-bounds
        sprintf(text, "%d", input()); // bug: out-of-bounds
        return printf("%s\n", 1.0); // bug: invalid-call
    case 7: {
        int index = 0;
        __asm__("" : "=r"(index));
        return table[index]; // bug: out-of-bounds
    }
    default: {
        int total = 0;
#pragma boundwise unroll 5
        for (int step = 1; step <= 81; step *= 3)
            total += step;
        assert(total == 121); // proved: assertion
        return 0;
    }
    }
}
