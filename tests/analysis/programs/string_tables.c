/* Arrays of strings stay terminated for as long as nothing but zero is written to the last byte of each. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

extern int input(void);

struct slot {
    char key[16];
    int value;
};

static struct slot map[64], loose[64], raw[64], one_more[64];
static char names[8][12];

static unsigned any(unsigned count)
{
    return (unsigned)input() % count;
}

static void add(const char *text)
{
    size_t length = strlen(text);
    if (length < sizeof map->key)
        strcpy(map[any(64)].key, text);
    strncpy(map[any(64)].key, text, 15);
    snprintf(names[any(8)], sizeof *names, "<%s>", text);
    if (!fgets(names[any(8)], sizeof *names, stdin))
        map[any(64)].key[any(15)] = 'x';
    strncpy(loose[any(64)].key, text, 16);
    if (length >= 16)
        memcpy(raw[any(64)].key, text, 16);
    one_more[any(64)].key[any(16)] = 'x';
}

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++)
        add(argv[i]);
    char key[16], name[12];
    strcpy(key, map[any(64)].key); // proved: out-of-bounds
    strcpy(name, names[any(8)]); // proved: out-of-bounds
    strcpy(name, map[any(64)].key); // bug: out-of-bounds
    puts(loose[any(64)].key); // bug: out-of-bounds
    puts(raw[any(64)].key); // bug: out-of-bounds
    puts(one_more[any(64)].key); // bug: out-of-bounds
    return 0;
}
