/* Contracts, recursion, and functions whose callers cannot all be seen. */
#include <assert.h>
#include <setjmp.h>

extern int input(void);

static int table[4];
static jmp_buf landing;

static int direct(int i) { return table[i]; } // certified: out-of-bounds
static int taken(int i) { return table[i]; } // fails: out-of-bounds
static int other(int i) { return i; }
static double wrong(double x) { return x; }
int uncalled(int i) { return table[i]; } // open: out-of-bounds

static int (*const handlers[2])(int) = { taken, other };
static int (*const sparse[2])(int) = { other };

static int count_down(int n) { return n <= 0 ? 0 : count_down(n - 1) + 1; }

static int changed(int x)
{
    x = x - 1;
    return x;
}

static int resumed(void)
{
    int index = 0;
    if (setjmp(landing))
        return table[index]; // open: out-of-bounds
    index = 4;
    longjmp(landing, 1);
}

int main(void)
{
    int choice = input(), k = input() & 3;
    switch (choice) {
    case 0:
        return direct(k) | taken(k);
    case 1:
        return handlers[k & 1](k + 2); // certified: invalid-call
    case 2:
        return sparse[k & 1](k); // fails: invalid-call
    case 3:
        return (k ? other : (int (*)(int))wrong)(k); // fails: invalid-call
    case 4:
        return table[count_down(k)]; // certified: out-of-bounds
    case 5:
        assert(changed(k) == k - 1); // certified: assertion
        assert(changed(k) == k); // fails: assertion
        return 0;
    default:
        return resumed();
    }
}
