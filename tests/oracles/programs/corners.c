/* Corners of the language where lowering is easy to get wrong. */
#include <stdio.h>
#include <string.h>

typedef int row[3];
typedef struct { int v[2]; } box;
struct narrow { unsigned a : 3; int b : 3; unsigned c : 32; long d : 20; unsigned long e : 33; char f : 2; };
struct nested { int n; struct { char text[3]; box inner; } parts[2]; };
union either { struct { short low, high; }; int whole; char text[6]; };

static int trail, g = 1;
static int mark(int v) { return trail = trail * 10 + v, v; }
static int bump(void) { return ++g; }
static box boxed(int v) { return (box){ { v, v + 1 } }; }
static box rotated(box b) { return (box){ { b.v[1], b.v[0] } }; }
static unsigned char truncated(int v) { return v; }
static int last_of(row r) { return r[sizeof r / 4]; }

int tentative[];
int tentative[3];
static const char *const tails[] = { "abc" + 1, &"def"[2] };
static long distance = (char *)&tentative[2] - (char *)tentative;
static int *const literal = (int[]){ 4, 5 } + 1;
static void *self = &self;

static void initialisers(void)
{
    struct nested a = { 1, "ab", 2, 3, { "c", { { 4 } } } };
    struct nested b = { .parts[1].inner = boxed(7), .parts[0].text[1] = 'x', 'y', 9 };
    struct nested c = { .parts[0] = { "zz", { 1, 2 } }, .parts[0] = { .inner.v[1] = 5 } };
    union either u = { .whole = -1, .low = 2 }, w = { .text = "hi" };
    box pair[] = { boxed(1), 5, 6, boxed(3) };
    char exact[2] = "ab", braces[] = { "xyz" };
    int scalar = { 3 };
    printf("%s %d %s %d %d\n", a.parts[0].text, a.parts[0].inner.v[1], a.parts[1].text, a.parts[1].inner.v[0], scalar);
    printf("%d %c %d %d\n", b.parts[1].inner.v[1], b.parts[0].text[2], b.parts[0].inner.v[0], b.n);
    printf("%d %d %d\n", c.parts[0].text[0], c.parts[0].inner.v[0], c.parts[0].inner.v[1]);
    printf("%d %d %d %zu %d %c %zu\n", u.low, u.high, w.text[5], sizeof pair, pair[2].v[1], exact[1], sizeof braces);
    printf("%s %s %ld %d %d\n", tails[0], tails[1], distance, *literal, self == &self);
}

static void bit_fields(void)
{
    struct narrow n = { 7, -4, 1, -1, 1ul << 32, 1 };
    int a = n.a++, b = --n.b, f = (n.f += 1);
    printf("%d %d %d %d %d\n", a, n.a, b, f, (n.a = 13) + (n.b = 5));
    printf("%d %d %d %zu %zu\n", n.a - 9 < 0, n.c - 9 < 0, n.d < 0u, sizeof(n.d + 0), sizeof(n.a + 0));
    n.a /= -2;
    printf("%d %d %d\n", n.a, (0, n.a) - 9 < 0, (g ? n.a : n.b) - 9 < 0);
}

static void sequencing(void)
{
    int x = 1, a[3] = { 0 }, *p = a;
    int first = (x++, x) + (mark(1) && mark(0) && mark(2));
    x = x++ ? x + 10 : 0;
    *p++ = 5;
    *p++ += 2;
    g += bump();
    int chained = a[2] = truncated(300 + x);
    (void)(x > 0 ? (void)mark(3) : (void)mark(4));
    printf("%d %d %d %d %d %d %d\n", first, x, a[0], a[1], chained, g, trail);
    box b = boxed(1);
    b = rotated(b);
    b = (box){ { b.v[1], b.v[0] + 5 } };
    printf("%d %d %d %d\n", b.v[0], b.v[1], boxed(8).v[1], (b = boxed(4)).v[0]);
    _Bool flag = 0.5, pointer = p;
    flag += 1, flag -= 1, pointer *= 256;
    float f = 16777216;
    f++;
    x = 7, x /= 2.0, x <<= 2L, x -= 0.5;
    printf("%d %d %.1f %d\n", flag, pointer, f, x);
}

static void variable_sizes(void)
{
    int n = 2;
    typedef int line[n++];
    line two;
    int grid[n][n + 1], (*cursor)[n + 1] = grid;
    n = 50;
    size_t evaluated = sizeof *cursor++;
    evaluated += sizeof cursor++ + _Generic(cursor++, default: 1) + __alignof__(*cursor++);
    printf("%zu %zu %zu %td %zu\n", sizeof two, sizeof(line), evaluated, cursor - grid, sizeof(char[mark(5)]));
    cursor += 1;
    printf("%td %d\n", (char *)cursor - (char *)grid, last_of((row){ 1, 2, 3 }));
}

static void scopes(void)
{
    int g = 5;
    {
        extern int tentative[3];
        int outer = g, g = outer + sizeof g;
        enum { row = 2 };
        tentative[row] = g;
    }
    for (int g = 0; g < 2; g++) {
        int g = 7;
        tentative[0] += g;
    }
    switch ((unsigned char)(g + 251)) {
        static int kept = 3;
    case 256:
        kept = 0;
    case 0:
        printf("%d %d %d\n", kept, tentative[0], tentative[2]);
    }
    switch (-1u / g * g) {
    case -1:
        puts("converted");
    }
    int total = 0;
    for (int i = 0; i < 4; i++)
        total += ({ if (i == 1) continue; if (i == 3) break; i + 1; });
    printf("%d\n", total);
}

int main(void)
{
    initialisers();
    bit_fields();
    sequencing();
    variable_sizes();
    scopes();
    return 0;
}
