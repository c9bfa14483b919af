/* Variables, fields and prefixes of arrays, and the ways in which they lose their values. */
extern int input(void);

struct pair { int first; int second; };

static void fill(int *a, int n)
{
    for (int i = 0; i < n; i++)
        a[i] = i;
}

static void set_second(struct pair *p) { p->second = 2; }

static int sometimes(int x)
{
    if (x > 1)
        return x;
}

int main(void)
{
    int choice = input(), k = input() & 7, maybe, surely, a[8];
    struct pair pair, blank;
    if (k > 3)
        maybe = surely = 1;
    else
        surely = 2;
    switch (choice) {
    case 0:
        k = surely; // certified: uninitialized
        return maybe; // fails: uninitialized
    case 1:
        fill(a, 8);
        return a[k]; // certified: uninitialized out-of-bounds
    case 2:
        fill(a, 7);
        return a[k]; // fails: uninitialized
    case 3:
        set_second(&pair);
        k = pair.second; // certified: uninitialized
        return pair.first; // fails: uninitialized
    case 4: {
        struct pair *view = &pair;
        view->first = 1;
        pair = blank;
        return view->first; // fails: uninitialized
    }
    case 5:
        return sometimes(k); // fails: uninitialized
    case 6:
        for (int round = 0; round < 2; round++) {
            if (round)
                goto skip;
            {
                int inner = 1;
            skip:
                k = inner; // fails: uninitialized
            }
        }
        return 0;
    case 7: {
        int *view = 0;
    again:;
        int cell[1];
        if (view)
            return *view; // fails: uninitialized
        view = cell;
        *view = 1;
        goto again;
    }
    default:
        return 0;
    }
}
