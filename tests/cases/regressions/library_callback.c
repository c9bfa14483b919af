/* A library function that is given as a callback makes its checks too. */
#include <stdlib.h>
#include <string.h>

int main(void)
{
    char codes[2][2] = {{'a', 'b'}, {'a', 'b'}};
    qsort(codes, 2, 2, (int (*)(const void *, const void *))strcmp); // bug: out-of-bounds
    return 0;
}
