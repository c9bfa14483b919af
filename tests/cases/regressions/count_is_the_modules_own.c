/* A number that happens to follow the caller's pointer is no count to ask for if it is the module's own. */
char *buffer;
static unsigned used;

void resize(unsigned size)
{
    used = size % 8;
}

void clear(void) // requires: 7 <= \length(buffer)
{
    for (unsigned i = 0; i < used; i++)
        buffer[i] = 0; // conditional
}
