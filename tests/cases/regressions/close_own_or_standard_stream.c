/* Closing one of two streams need not close the program's own. */
#include <stdio.h>
#include <stdlib.h>

int main(void)
{
    int table[2] = { 0, 0 }, at = 0;
    FILE *streams[2] = { stdin, fopen("/dev/null", "w") };
    if (streams[1] == NULL)
        return 1;
    if (rand() & 1) {
        fclose(streams[rand() & 1]);
        fputc('x', streams[1]); // bug: dangling-pointer
        at = 2;
    }
    return table[at]; // bug: out-of-bounds
}
