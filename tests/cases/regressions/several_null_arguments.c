/* A call with several arguments that may be null can still pass. */
#include <stdio.h>
#include <string.h>

extern int input(void);

int main(void)
{
    char text[32];
    sprintf(text, "%d, ", input());
    strncat(text, "tail of it", 4);
    printf("%s %s %s\n", strchr(text, ','), strrchr(text, 'a'), strstr(text, "6,")); // bug: null-dereference
    return 0;
}
