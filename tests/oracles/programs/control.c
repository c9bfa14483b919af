/* Loops, switches, and jumps into and out of every kind of statement. */
#include <stdio.h>

static int duff(int count)
{
    int done = 0, rounds = (count + 3) / 4;
    switch (count % 4) {
    case 0: do { done++;
    case 3:      done++;
    case 2:      done++;
    case 1:      done++;
            } while (--rounds > 0);
    }
    return done;
}

static int classify(long v)
{
    int score = 0;
    switch (v) {
    default:
        score += 1;
    case -1:
        score += 10;
        break;
    case 3 ... 6: {
        switch (v & 1) {
        case 0:
            return -1;
        }
        score = 100;
    }
    case 1L << 40:
        score += 1000;
    }
    return score;
}

static int into_branch(int v)
{
    int i = 5;
    if (v > 2)
        goto inside;
    for (i = 0; i < 8; i++) {
        if (i & 1) {
            int cell[2];
            v += 2;
        inside:
            cell[0] = i;
            v += cell[0];
            continue;
        } else if (i == 6)
            goto out;
        v++;
    }
out:
    return v;
}

static int threaded(const char *code)
{
    static void *const steps[] = { &&add, &&twice, &&stop };
    int value = 0;
    goto *steps[*code++ - '0'];
add:
    value++;
    goto *steps[*code++ - '0'];
twice:
    value *= 2;
    goto *steps[*code++ - '0'];
stop:
    return value;
}

int main(void)
{
    for (int i = 1; i < 8; i++)
        printf("%d %d %d\n", duff(i), classify(i - 2), into_branch(i));
    printf("%d %d\n", classify(1L << 40), threaded("0011012"));
    int n = 0, total = 0;
    do {
        if (++n % 3 == 0)
            continue;
        switch (n) {
        case 4:
            continue;
        case 5:
            break;
        }
        total += n;
    } while (n < 9);
    while (n-- > 0 && total-- != 20)
        ;
again:
    if (total-- > 15)
        goto again;
    for (int i = 0, j = 10; i < j; i++, j--)
        for (;;) {
            total += j - i;
            break;
        }
    printf("%d %d\n", n, total);
}
