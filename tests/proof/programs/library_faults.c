/* What goes wrong inside the library counts against the call, whose type is right. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

extern int input(void);

int main(void)
{
    char text[4] = "abc";
    int (*print)(const char *, ...) = printf;
    switch (input()) {
    case 0:
        return printf("%d", sizeof text); // inside: invalid-call
    case 1:
        return print("%d", sizeof text); // fails: invalid-call
    case 2:
        memcpy(text, text + 1, 3); // inside: invalid-call
        return 0;
    default:
        strcpy(text, "abcd"); // inside: out-of-bounds
        return 0;
    }
}
