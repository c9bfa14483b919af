/* Uses each node of the IR, so that a change in how any of them is lowered or checked shows. */
void *malloc(unsigned long size);
void free(void *block);
int input(void);

struct record { int key; int slots[3]; unsigned flag : 1; union { short half; char bytes[2]; }; };

static const char name[] = "record";
static int counter = 3;

static int twice(int x) { return (x & 255) * 2; }
static int negated(int x) { return -(x % 100); }
static int (*const steps[2])(int) = { twice, negated };

static struct record made(int key)
{
    struct record r = { .key = key };
    r.flag = 1;
    return r;
}

static long length(const char *from, const char *to)
{
    const char *p = from;
    while (p < to && *p)
        p++;
    return p - from;
}

int main(void)
{
    int k = input(), found;
    struct record r = made(k), copy = r;
    boundwise_assume(k >= 0 && k < 3);
    boundwise_assert(k != 3);
    int row[k + 1];
    row[k] = copy.slots[k] >> 1;
    switch (input()) {
    case 0:
        found = steps[k & 1](row[k]);
        break;
    case 1 ... 4:
        found = (int)(k * 0.5f);
        goto done;
    default:
        found = k ? (int)length(name, name + sizeof name) : counter;
    }
    do {
        int *cell = malloc(sizeof *cell);
        if (cell == 0)
            continue;
        *cell = 12 / (k + 1);
        free(cell);
    } while (--k > 0);
    __asm__("" : "=r"(k) : : "memory");
    (void)r.bytes[1];
done:
    return found;
}
