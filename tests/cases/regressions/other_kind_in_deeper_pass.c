/* A deeper pass finds the real fault where the first one only missed the end of the string. */
#include <string.h>

int main(void)
{
    char text[600];
    for (int i = 1; i < 500; i++)
        text[i] = i < 499 ? 'a' : '\0';
    return strlen(text) > 0; // bug: uninitialized
}
