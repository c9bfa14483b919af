/* The caller may have started strtok(). */
#include <string.h>

char *next_word(void)
{
    return strtok(NULL, " "); // imprecise
}
