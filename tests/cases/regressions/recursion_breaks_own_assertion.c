/* No main: a leading assertion is no requirement where the function itself can break it. */
#include <assert.h>

int weeks(int days)
{
    assert(days > 0); // bug: assertion
    return days > 5 ? weeks(days - 7) : 1;
}
