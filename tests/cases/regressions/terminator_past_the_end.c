/* A zero that only the longer buffers hold does not end the string in the shorter ones. */
#include <stdlib.h>
#include <string.h>

extern int input(void);

int main(void)
{
    int size = 1 + (input() & 7);
    char *text = calloc(size, 1);
    if (text == NULL)
        return 1;
    if (size > 5)
        text[5] = '\0';
    text[0] = 'a';
    size_t length = strlen(text); // bug: out-of-bounds
    free(text);
    return length > 0;
}
