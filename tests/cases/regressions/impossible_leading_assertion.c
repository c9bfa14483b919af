/* An assertion that no caller can meet is no requirement. */
#include <assert.h>

static int ready;

int use(void)
{
    assert(ready); // error: assertion
    return 0;
}
