/* memchr() reads no further than the first match, so it does not fail whenever its count is too large. */
#include <string.h>

int main(void)
{
    char text[] = "abc";
    return memchr(text, 'b', 100) != NULL; // imprecise
}
