/* Struct values, unions, bit-fields, initialisers and compound literals. */
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct point { int x, y; };
struct shape {
    char name[6];
    struct point corners[3];
    union { float area; unsigned raw; };
    struct { short depth; } extra;
};
struct flags { unsigned ready : 1; int level : 4; unsigned : 0; unsigned long id : 40; _Bool on : 1; };
struct __attribute__((packed)) wire { char tag; int length; short crc : 11; };
struct message { int length; char text[]; };

static struct shape shapes[] = {
    { "first", { { 1, 2 }, 3, 4 }, { 1.0f } },
    [2] = { .corners[1].y = 9, 10, .name = { 'z' }, .extra.depth = -3 },
};
static int sparse[10] = { [7] = 1, 2, [1 ... 3] = 5, [2] = 6 };
static struct point *const corner = &shapes[2].corners[1];
static struct flags preset = { 1, -3, 1ul << 39, 1 };

static struct point moved(struct point p, int by)
{
    p.x += by;
    return p;
}

static struct point swapped(const struct point *p) { return (struct point){ p->y, p->x }; }

int main(void)
{
    for (size_t i = 0; i < sizeof shapes / sizeof *shapes; i++) {
        struct shape s = shapes[i];
        printf("%s %d %d %d %x %d\n", s.name, s.corners[1].x, s.corners[1].y, s.corners[2].x, s.raw, s.extra.depth);
    }
    for (int i = 0; i < 10; i++)
        printf("%d ", sparse[i]);
    struct point a = { 1, 2 }, b, c;
    c = b = moved(a, 10);
    a = swapped(&a);
    printf("%d %d %d %d %d\n", a.x, a.y, c.x, moved(moved(b, 1), 2).x, (a.x > 1 ? a : *corner).y);

    struct flags f = preset;
    int stored = (f.level = 9);
    f.ready++;
    f.level -= 3;
    f.id += 5;
    printf("%d %d %d %lx %d %d\n", stored, f.ready, f.level, (unsigned long)f.id, f.on, f.ready - 1 < 0);
    struct wire w = { 'w', 0x01020304, -5 };
    w.length++;
    unsigned char bytes[sizeof w];
    memcpy(bytes, &w, sizeof w);
    printf("%zu %d %d %d %zu\n", sizeof w, bytes[1], bytes[4], w.crc, offsetof(struct shape, corners[1].y));

    union { unsigned word; unsigned char byte[4]; unsigned short half[2]; } u = { 0xa1b2c3d4 };
    u.byte[1] = 0;
    printf("%x %x\n", u.word, u.half[1]);
    for (int i = 0; i < 3; i++) {
        int *fresh = (int[3]){ i };
        fresh[2] += i;
        printf("%d %d %d\n", fresh[0], fresh[1], fresh[2]);
    }
    struct message *m = malloc(sizeof *m + 4);
    if (m == NULL)
        return 1;
    m->length = 3;
    strcpy(m->text, "abc");
    printf("%s %d\n", m->text, m->length);
    free(m);
    return 0;
}
