/* Each assertion holds when gcc compiles this, and must hold in its IR. */
#include <assert.h>
#include <math.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stddef.h>
#include <string.h>

typedef int T;
typedef unsigned narrow __attribute__((mode(QI)));
struct point { int x, y; };
struct shape { char name[6]; struct point corners[2]; union { int id; char raw[4]; }; };
struct tail { int count; short items[]; };

static int trace;
static int mark(int digit) { trace = trace * 10 + digit; return digit; }
static int traced(void) { int seen = trace; trace = 0; return seen; }
static void leave(int *digit) { mark(*digit); }

static old_style(a, b, c) char b; float c; { return a + b + (int)c; }
static struct point flipped(struct point p) { int x = p.x; p.x = p.y; p.y = x; return p; }
static int corner(int n, int m, int grid[n][m]) { return grid[n - 1][m - 1] + sizeof *grid; }
int real_name(void) { return 4; }
int other_name(void) __attribute__((alias("real_name")));

static int sum(int count, ...)
{
    va_list arguments, again;
    va_start(arguments, count);
    va_copy(again, arguments);
    int total = va_arg(again, int);
    while (count--)
        total += va_arg(arguments, int);
    total += va_arg(arguments, struct point).y;
    total += va_arg(arguments, double);
    va_end(again);
    va_end(arguments);
    return total;
}

static void names(void)
{
    { T T = sizeof(T); assert(T == 4); }
    { enum { T = 3 }; assert(T * 2 == 6); }
    { struct { T T; } s = { .T = 1 }; T *p = &s.T; assert(*p); }
    goto T;
T:  assert(old_style(1, 258, 3.5) == 6 && other_name() == 4 && !strcmp(__func__, "names"));
}

static void numbers(void)
{
    narrow byte = 300;
    struct { int low : 3; unsigned high : 3; } bits = { 0, 7 };
    assert(byte == 44 && (bits.low = 5) == -3 && bits.high - 8 < 0 && ++bits.high == 0);
    assert(sizeof 2147483648 == 8 && sizeof 0x80000000 == 4 && -1 > 0u && 'ab' == 0x6162);
    assert(0.1f != 0.1 && 16777217.0f == 16777216 && 0x1.8p1 == 3 && 1e-46f == 0 && (_Bool)0.5);
    assert(((unsigned __int128)1 << 100) >> 99 == 2 && sizeof u"\U0001F600" == 6 && L"é"[0] == 0xe9);
    assert(_Generic(byte + 1, int: 1, default: 0) && _Generic("", const char *: 0, char *: 1));
    int result;
    assert(__builtin_mul_overflow(1 << 20, 1 << 12, &result) && result == 0);
    assert(!__builtin_sub_overflow(0u, 5u, &result) && result == -5);
    double zero = 0, tiny = 1e-310;
    assert(isnan(zero / zero) && isinf(-1 / zero) == -1 && !isnormal(tiny) && isfinite(tiny));
    assert(fpclassify(tiny) == FP_SUBNORMAL && fpclassify(zero) == FP_ZERO && isunordered(NAN, zero));
}

static void initializers(void)
{
    static struct shape shapes[] = { "box", 1, 2, 3, 4, 5, [2].corners[1] = { .y = 6 }, 7, [1].raw[1] = 1 };
    static struct tail tail = { 2, { 8, 9 } };
    static int *inside = &shapes[0].corners[1].y;
    int spread[] = { [1 ... 3] = mark(5), [2] = 0, 4 };
    struct shape copy = { .corners = { flipped(shapes[0].corners[0]) }, .name = { "abcdef" } };
    assert(sizeof shapes / sizeof *shapes == 3 && shapes[2].id == 7 && shapes[1].id == 256);
    assert(tail.items[1] == 9 && *inside == 4 && offsetof(struct shape, corners[1].y) == 20);
    assert(traced() == 5 && spread[1] == 5 && !spread[2] && spread[3] == 4 && sizeof spread == 16);
    assert(copy.corners[0].x == 2 && !copy.corners[1].y && copy.name[5] == 'f');
    assert(((struct point[]){ { 1, 2 }, 3 })[1].x == 3 && (trace ? copy : shapes[0]).id == 5);
}

static void control(void)
{
    if (!(mark(1) && mark(0)) && (mark(0) || mark(2)))
        mark(3);
    else
        mark(4);
    assert(traced() == 10023 && (mark(7) ?: 9) == 7 && traced() == 7);
    for (int i = 1; i < 4; i++) {
        __attribute__((cleanup(leave))) int outer = i;
        {
            __attribute__((cleanup(leave))) int inner = 9;
            if (i == 1)
                continue;
            if (i == 2)
                goto next;
        }
        break;
    next:
        mark(0);
    }
    assert(traced() == 9190293);
    static void *steps[] = { &&first, &&last };
    int at = 0;
first:
    switch (++at) {
    case 1 ... 2: mark(at); __attribute__((fallthrough));
    default: goto *steps[at == 3];
    }
last:
    assert(traced() == 12 && ({ __label__ out; __auto_type n = at; goto out; n++; out: n * 2; }) == 6);
}

static void memory(void)
{
    int n = 2, grid[n][n + 1];
    typedef char row[n++];
    grid[1][2] = 30;
    assert(corner(2, 3, grid) == 42 && sizeof(row) == 2 && sizeof grid == 24 && &grid[1] - grid == 1);
    assert(sum(2, 1, 2, (struct point){ 0, 10 }, 100.0f) == 114);
    atomic_int counter = 1;
    int expected = 5;
    assert(atomic_fetch_add(&counter, 2) == 1 && !atomic_compare_exchange_strong(&counter, &expected, 0));
    assert(expected == 3 && __sync_bool_compare_and_swap(&expected, 3, 4) && expected == 4);
}

typedef enum later later;
enum later { BEFORE = -1, AFTER };
enum first { FIRST };
enum second { SECOND };
enum { SHIFT = __builtin_ctz(0x30), TOP = __builtin_clzll(1), ONES = __builtin_popcount(-1) };
static const int folded[] = { __builtin_bswap16(1), __builtin_ffs(8), __builtin_labs(-3), __builtin_strlen("ab") };
enum { WIDE = 5000000000ULL, ABOVE = WIDE > -1, LONG = 0x80000000LL, WIDTH = sizeof LONG };
struct atomic_pair { char c; _Atomic struct point point; };
struct packed_at_end {
    char c;
#pragma pack(push, 1)
    int i;
};
struct unpacked_at_end {
    char c;
    int i;
#pragma pack(pop)
};

static void types(void)
{
    later early = BEFORE;
    enum second second = SECOND;
    assert(early < 0 && _Generic(second, enum first: 0, enum second: 1) && _Generic(+second, enum first: 1));
    assert(!ABOVE && WIDTH == 8);
    assert(SHIFT == 4 && TOP == 63 && ONES == 32);
    assert(folded[0] == 256 && folded[1] == 4 && folded[2] == 3 && folded[3] == 2);
    assert(sizeof(struct atomic_pair) == 16 && sizeof *(early ? (int (*)[])0 : (int (*)[3])0) == 12);
    assert(sizeof(struct packed_at_end) == 5 && sizeof(struct unpacked_at_end) == 8);
}

static const struct limits {
    int most;
    signed level : 3;
    const char *name;
    struct point corner;
    const int *more;
    void (*check)(void);
} limits = { 7, -2, "abc", { 0, 5 }, (const int[]){ 8, 9 }, types };
static const short steps[4] = { 1, 2, 4 };
static const char *const title = "title";
static const short *const second_step = &steps[1];
static const struct limits same_limits = limits;
static const struct point corners[] = { { 1, 1 }, limits.corner };
static int read_early[] = { limits.most, limits.level, steps[2], limits.corner.x, same_limits.corner.y };
static const char *texts[] = { title, limits.name + 1 };
static const short *step = second_step + 1;
static const int *more = limits.more;
static void (*check)(void) = limits.check;
static const double reals[] = { sqrt(2), __builtin_pow(2, 10), sin(M_PI), 4 * atan(1), log2(8), floorf(-1.5f) };

static void constant_objects(void)
{
    static const int own[] = { 3, 6 };
    static int last = own[1] + steps[0];
    assert(read_early[0] == 7 && read_early[1] == -2 && read_early[2] == 4 && read_early[3] == 0);
    assert(read_early[4] == 5 && corners[1].y == 5 && last == 7 && *step == 4 && check == types);
    assert(texts[0] == title && texts[1][0] == 'b' && more == limits.more && same_limits.more[1] == 9);
    assert(reals[0] == M_SQRT2 && reals[1] == 1024 && reals[2] == 0x1.1a62633145c07p-53 && reals[3] == M_PI);
    assert(reals[4] == 3 && reals[5] == -2);
}

static void builtins(void)
{
    char text[8];
    struct point point;
    union { int i; } either;
    assert(__builtin_LINE() == __LINE__ && !strcmp(__builtin_FILE(), __FILE__));
    assert(!strcmp(__builtin_FUNCTION(), "builtins") && sizeof __builtin_FUNCTION() == sizeof(char *));
    assert(__builtin_classify_type(text[0]) == 1 && __builtin_classify_type(text) == 5);
    assert(__builtin_classify_type(1.0f) == 8 && __builtin_classify_type(point) == 12);
    assert(__builtin_classify_type(either) == 13);
    char *room = __builtin_alloca_with_align(sizeof text, 256);
    assert((size_t)room % 32 == 0);
    assert(__builtin___strcpy_chk(room, "ab", __builtin_object_size(room, 0)) == room);
    assert(__builtin___snprintf_chk(text, sizeof text, 1, sizeof text, "%s%d", room, 1) == 3);
    assert(__builtin___memcpy_chk(room, text, 4, 8) == room && room[2] == '1');
}

int main(void)
{
    constant_objects();
    builtins();
    types();
    names();
    numbers();
    initializers();
    control();
    memory();
}
