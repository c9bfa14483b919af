/* localtime_r() and gmtime_r() return null if the year does not fit. */
#include <stdlib.h>
#include <time.h>

int main(int argc, char **argv)
{
    time_t when = argc > 1 ? atol(argv[1]) : 0;
    struct tm parts;
    return gmtime_r(&when, &parts)->tm_year; // bug: null-dereference
}
