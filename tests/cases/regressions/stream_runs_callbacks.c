/* Any call on a custom stream may run the functions that it was opened with. */
#include <stdio.h>

typedef struct {
    long (*read)(void *, char *, size_t), (*write)(void *, const char *, size_t);
    int (*seek)(void *, long *, int), (*close)(void *);
} functions;
FILE *fopencookie(void *, const char *, functions);

static int level = 1;

static long put(void *cookie, const char *bytes, size_t count)
{
    *(int *)cookie = level = 0;
    return count;
}

int main(int argc, char **argv)
{
    static int own;
    FILE *stream = fopencookie(&own, "w", (functions){.write = put});
    if (!stream)
        return 0;
    own = level = 1;
    fputs("a", stream);
    fflush(stream);
    if (argc > 1)
        return 1 / own; // bug: division-by-zero
    return 1 / level;   // bug: division-by-zero
}
