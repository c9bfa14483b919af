/* Each call fails in one of its cases and passes in another, so none is a certain error. */
#include <stdio.h>
#include <stdlib.h>

extern int input(void);

int main(void)
{
    char word[4], *end[1], **ends[2] = { NULL, end + 1 };
    switch (input()) {
    case 0:
        return snprintf(NULL, input() & 4, "x"); // bug: null-dereference
    case 1:
        return strtol("1", ends[input() & 1], 10) > 0; // bug: out-of-bounds
    default:
        return scanf("%4s", word); // bug: out-of-bounds
    }
}
