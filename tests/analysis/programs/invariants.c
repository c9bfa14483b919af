/* Invariants and proofs read as a person would write them. */
#include <stdlib.h>

extern int input(void);

static int search(const int *v, int n, int key) // ensures: -1 <= \result < n
{
    int low = 0, high = n - 1;
    while (low <= high) { // invariant: 0 <= low <= high + 1 <= n
        int mid = low + (high - low) / 2;
        if (v[mid] == key) // says: 0 <= low <= mid <= high < n, and v has n elements
            return mid;
        if (v[mid] < key)
            low = mid + 1;
        else
            high = mid - 1;
    }
    return -1;
}

int main(void)
{
    int n = input();
    if (n < 1 || n > 1000)
        return 0;
    int *v = calloc(n, sizeof *v);
    if (v == NULL)
        return 1;
    int out = 0;
    for (int i = 0; i < n; i++) // invariant: out == 2 * i
        out += 2;
    for (int *p = v; p < v + n; p++) // invariant: 0 <= (p - v) <= n
        *p = input();
    int found = search(v, n, input());
    free(v);
    return found + out;
}
