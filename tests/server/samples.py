"""The C files that the server's tests open."""

GAINS = """\
static int gains[8];

int gain_of(unsigned channel)
{
    int offset = 3;
    return gains[channel] / offset;
}

void reset(void)
{
    for (int i = 0; i < 8; i++)
        gains[i] = 0;
}
"""
ALARM = [("out-of-bounds", "gains[channel]")]

FIND = """\
int find(const int *v, int n, int key)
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
"""
