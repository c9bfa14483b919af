/* What one format needs of the arguments is not known to hold when the other one was used. */
#include <stdio.h>
#include <stdlib.h>

static const char *const formats[] = {"%s\n", "no name\n"};

int main(void)
{
    const char *name = getenv("NAME");
    printf(formats[name == NULL], name); // imprecise
    return name[0]; // bug: null-dereference
}
