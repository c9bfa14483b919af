/* Flushing a stream that is either closed or null does not always fail. */
#include <stdio.h>
#include <stdlib.h>

int main(void)
{
    FILE *streams[2] = {fopen("log", "w"), NULL};
    if (streams[0] == NULL)
        return 1;
    fclose(streams[0]);
    return fflush(streams[rand() % 2]); // bug: dangling-pointer ;; says: in some cases
}
