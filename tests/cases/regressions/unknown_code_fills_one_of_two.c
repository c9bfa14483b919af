/* A function with no body initialises the object that it is given, and not each that it might have been. */
extern int input(void);
extern void fill(int *values);

int main(void)
{
    int first[2], second[2];
    int *both[2] = { first, second };
    fill(both[input() & 1]);
    return second[0]; // bug: uninitialized
}
