/* A library call may leave a row, but not the field that holds it. */
#include <string.h>
struct board { int cells[2][2]; int after; };
int main(void)
{
    struct board b = { 0 };
    memset(b.cells[1], 1, 12); // bug: out-of-bounds
    return b.after;
}
