/* Indexes in the caller's structs get the invariant that the code keeps. */
#include <stddef.h>

struct hasher {
    unsigned long words[16];
    size_t used;
};

static void flush(struct hasher *hasher)
{
    if (hasher->used == 128)
        hasher->used = 0;
}

static void take(struct hasher *hasher, const unsigned char *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        flush(hasher);
        hasher->words[hasher->used >> 3] |= bytes[i]; // conditional
        hasher->used++;
    }
}

void update(struct hasher *hasher, const unsigned char *bytes, size_t size) // requires: hasher->used <= 128 ;; requires: size <= \length(bytes)
{
    size_t head = size < 7 ? size : 7;
    take(hasher, bytes, head);
    bytes += head;
    size -= head;
    for (size_t i = 0; i < size >> 7; i++) {
        hasher->words[0] ^= bytes[127];
        bytes += 128;
    }
    take(hasher, bytes, size & 127);
}

void overrun(struct hasher *hasher, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        if (hasher->used == 17)
            hasher->used = 0;
        hasher->words[hasher->used++] = 0; // bug: out-of-bounds
        if (i & 1)
            hasher->used++;
    }
}

struct parser {
    int next, parent;
};

static int *fresh(struct parser *parser, int *nodes, int count)
{
    return parser->next < count ? &nodes[parser->next++] : NULL;
}

int parse(struct parser *parser, const char *text, int *nodes, int count) // requires: -1 <= parser->parent ;; requires: parser->parent < \length(nodes) ;; requires: count <= \length(nodes)
{
    for (; *text != '\0'; text++) {
        int *node = fresh(parser, nodes, count);
        if (node == NULL)
            return -1;
        *node = *text;
        if (parser->parent != -1)
            nodes[parser->parent] = 1; // conditional
        parser->parent = *text == '(' ? parser->next - 1 : -1;
    }
    return 0;
}
