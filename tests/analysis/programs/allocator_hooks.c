/* A caller's function that is named and typed as an allocator is taken for one. */
#include <stddef.h>

struct hooks {
    void *(*allocate)(size_t size);
    void (*deallocate)(void *block);
    void *(*lookup)(size_t key);
};

int use(const struct hooks *hooks)
{
    char *block = hooks->allocate(4);
    if (block == NULL)
        return 0;
    block[3] = 1; // proved: out-of-bounds
    hooks->deallocate(block);
    return block[3]; // bug: dangling-pointer
}

void look(const struct hooks *hooks)
{
    char *found = hooks->lookup(4);
    if (found != NULL)
        found[3] = 1; // bug: out-of-bounds
}
