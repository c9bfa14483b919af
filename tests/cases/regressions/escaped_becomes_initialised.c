/* Unknown code does not initialise an escaped object that it was not given. */
#include <stdint.h>
extern int input(void);
int main(void)
{
    int x;
    uintptr_t address = (uintptr_t)&x;
    input();
    return x + (int)(address & 1); // bug: uninitialized
}
