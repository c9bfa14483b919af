/* Alarms in every awkward position. With the input "3 1", no operation fails. */
#include <stdio.h>
#include <string.h>

#define MAX(x, y) ((x) > (y) ? (x) : (y))
#define WHEN(c, x) do { if (c) x; } while (0)
#define EACH(i, n) for (int i = 0; i < (n); i++)

static unsigned a[8] = {1, 2, 3, 4, 5, 6, 7, 0};
static const char letters[16] = "abcdefgh";
static int small, flag, calls;

static int ask(int fallback)
{
    int value;
    calls = (calls + 1) % 1000;
    return scanf("%d", &value) == 1 ? value : fallback;
}

static unsigned bare(int k)
{
    if (flag)
        a[k] = 9;
    else
        a[0] = 8;
    return a[3];
}

static unsigned guarded(int k, int far)
{
    unsigned sum = flag && a[k] > 2;
    sum += flag ? 0 : a[far];
    if (!flag && a[far + 1])
        sum++;
    return sum;
}

static int scan(int k)
{
    while (a[k] != 0)
        k++;
    return k;
}

static unsigned stepping(int i, int j)
{
    a[i++] = 4;
    return a[--j] + (unsigned)i + (unsigned)j;
}

static unsigned sequenced(int k)
{
    int i = ask(2), first = (int)a[i];
    return k = ask(1), a[k] + (unsigned)first + a[ask(0)];
}

static unsigned in_macros(int k, int far, int n)
{
    WHEN(!flag, a[far] = 1);
    EACH(i, n)
        a[i] += 1;
    return MAX(a[k], 3u);
}

static int labelled(int k, int divisor, int count)
{
    switch (flag) {
    case 1:
        return 1000 / divisor;
    default:
        break;
    }
    goto end;
end:
    return (int)(1u << count) ^ (k * 2);
}

static int arithmetic(int x, int y, unsigned n, double ratio)
{
    char copy[8] = {0};
    memcpy(copy, letters, n % 16);
    int sum = x + y;
    return (sum ^ (int)ratio) ^ copy[0];
}

int main(void)
{
    small = ask(0);
    flag = ask(0);
    printf("%u\n", bare(ask(3)));
    printf("%u\n", guarded(ask(2), ask(100)));
    printf("%d\n", scan(ask(1)));
    printf("%u\n", stepping(ask(7), ask(8)));
    printf("%u\n", sequenced(ask(50)));
    printf("%u\n", in_macros(ask(0), ask(-5), ask(8)));
    printf("%d\n", labelled(ask(1), ask(7), ask(31)));
    printf("%d\n", arithmetic(ask(5), ask(-6), (unsigned)ask(8), ask(3) * 1e3));
    for (int i = 0; i < 8; i++)
        printf("%u ", a[i]);
    return printf("%d %d\n", small, calls) < 0;
}
