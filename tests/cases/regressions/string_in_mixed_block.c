/* The caller's string ends inside its object only if that is required, also where recursion merges it with another. */
#include <string.h>

size_t length_or_default(const char *s, int use_default) // requires: strlen(s) < \length(s)
{
    char fallback[4] = "ab";
    if (use_default > 0)
        return length_or_default(fallback, use_default - 1);
    return strlen(s); // conditional
}
