/* What realloc cuts off is gone, and what was uninitialised stays so. */
#include <stdlib.h>
#include <string.h>

extern int input(void);

int main(void)
{
    char *text = malloc(8), *zeros = calloc(4, 1), unset[4];
    if (text == NULL || zeros == NULL)
        exit(1);
    strcpy(text, "abcdef");
    text[6] = '\0';
    memcpy(zeros, unset, 2);
    text = realloc(text, 3);
    zeros = realloc(zeros, 40);
    if (text == NULL || zeros == NULL)
        exit(1);
    switch (input()) {
    case 0:
        exit(strlen(text)); // bug: out-of-bounds
    case 1:
        text = realloc(text, 8);
        exit(text ? text[6] : 1); // bug: uninitialized
    default:
        exit(zeros[0]); // bug: uninitialized
    }
}
