/* The functions of <ctype.h> take a character or EOF, as their macros do. */
#include <ctype.h>
extern int input(void);
int main(void)
{
    return (isalpha)(input()); // bug: out-of-bounds
}
