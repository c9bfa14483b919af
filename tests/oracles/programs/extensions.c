/* GNU C and C11: statement expressions, cleanups, generic selection, builtins and wide text. */
#include <stdalign.h>
#include <stdint.h>
#include <stdio.h>
#include <wchar.h>

#define LARGER(a, b) ({ __typeof__(a) left = (a); __auto_type right = (b); left > right ? left : right; })
#define NAME(x) _Generic((x), int: "int", char *: "text", double: "double", default: "other")

static int started;
__attribute__((constructor)) static void start(void) { started = 1; }
__attribute__((destructor)) static void finish(void) { puts("finished"); }
static void release(int *handle) { printf("release %d\n", *handle); }

static int guarded(int v)
{
    __attribute__((cleanup(release))) int outer = 1;
    for (int i = 0; i < 3; i++) {
        __attribute__((cleanup(release))) int inner = 10 + i;
        if (i == v)
            continue;
        if (i == v + 1)
            break;
        if (v == 9)
            return outer++;
    }
    return 0;
}

int main(void)
{
    int n = 3;
    int larger = LARGER(n++, 2);
    printf("%d %d %d %d\n", larger, n, n - 4 ?: 8, started);
    printf("%s %s %s %s %s\n", NAME(n), NAME("x"), NAME(1.0f + 1.0), NAME((char)1), __func__);
    guarded(0);
    printf("%d\n", guarded(9));
    unsigned bits = 0x00f0u * n;
    printf("%d %d %d %x\n", __builtin_popcount(bits), __builtin_clz(bits), __builtin_ctzl(bits), __builtin_bswap32(bits));
    int product;
    unsigned char sum;
    int first = __builtin_mul_overflow(n, 1 << 30, &product), second = __builtin_add_overflow(n, 250, &sum);
    printf("%d %d %d %d %ld\n", first, product, second, sum, __builtin_expect(n, 0));
    printf("%d %d\n", __builtin_types_compatible_p(int, const int), __builtin_choose_expr(sizeof n == 4, 1, 2.0));
    alignas(32) char aligned[3] = "ab";
    typedef int byte __attribute__((mode(QI)));
    printf("%d %zu %zu\n", (int)((uintptr_t)aligned % 32), alignof(long double), sizeof(byte));
    const wchar_t wide[] = L"a\u00e9" "z";
    printf("%zu %d %zu %d\n", sizeof wide, (int)wide[1], sizeof u8"\u00e9", u"\U0001F600"[1]);
    void *untyped = aligned;
    printf("%c\n", *(char *)(untyped + 1));
    return 0;
}
