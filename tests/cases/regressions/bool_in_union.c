/* A _Bool member must not cut the other members of its union down to 0 or 1. */
int input(void);

union value {
    _Bool flag;
    unsigned char byte;
    int number;
};
static const int table[2] = {0, 0};

static int after_join(void)
{
    union value v = {.number = 0};
    if (input())
        v.flag = 1;
    else
        v.number = 7;
    return 1 / (v.number - 7); // bug: division-by-zero
}

static int after_copy(void)
{
    union value all[4], v;
    for (int i = 0; i < 4; i++)
        all[i].byte = 200 * (input() > 0);
    v = all[input() & 3];
    return table[v.byte]; // bug: out-of-bounds
}

static int after_weak_write(void)
{
    union value all[2];
    all[0].flag = all[1].flag = 0;
    all[input() & 1].byte = 200;
    return table[all[1].byte]; // bug: out-of-bounds
}

int main(void)
{
    return input() ? after_join() : input() ? after_copy() : after_weak_write();
}
