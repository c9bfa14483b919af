/* A pointer in the caller's array may be null if any code tests it, in whatever way. */
#include <stddef.h>

struct entry {
    char *name, *value;
};

static int table[4];

static int is_missing(const char *text)
{
    return text == NULL;
}

int by_helper(const struct entry *entries)
{
    return table[is_missing(entries[1].name) ? 4 : 0]; // bug: out-of-bounds
}

int null_first(const struct entry *entries)
{
    return table[NULL == entries[1].value ? 4 : 0]; // bug: out-of-bounds
}
