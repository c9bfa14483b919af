/* The target of memcpy is one of two objects, and one of them is its source. */
#include <string.h>
extern int input(void);
int main(void)
{
    char a[8] = "abcdefg", b[8] = "", *either[2] = { a, b };
    memcpy(either[input() & 1], a + 1, 4); // bug: invalid-call
    return 0;
}
