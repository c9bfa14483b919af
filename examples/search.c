/* Binary search in an array of any length. Every check is proved. */
#include <stdlib.h>

extern int input(void);

static int search(const int *v, int n, int key)
{
    int low = 0, high = n - 1;
    while (low <= high) {
        int mid = low + (high - low) / 2;
        if (v[mid] == key)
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
    if (n < 1)
        return 0;
    int *v = malloc((size_t)n * sizeof *v);
    if (v == NULL)
        return 1;
    for (int i = 0; i < n; i++)
        v[i] = i;
    int found = search(v, n, input());
    free(v);
    return found;
}
