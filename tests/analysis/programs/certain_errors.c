/* A certain error does not hide later faults, and one cause gives one alarm. */
extern int input(void);

int main(void)
{
    int table[4] = { 0 };
    int *none = 0;
    int unset;
    table[4] = 1; // error: out-of-bounds
    *none = 1; // error: null-dereference
    *none = 2;
    table[0] = unset; // error: uninitialized
    table[1] = unset;
    table[input()] = 1; // bug: out-of-bounds
    if (table[3] > 1)
        table[2] = 0; // unreachable
    return 0;
}
