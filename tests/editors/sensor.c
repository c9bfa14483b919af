static const int limits[8] = {5, 12, 30, 64, 100, 250, 600, 900};
static unsigned gains[8];

int level_of(int sample)
{
    int low = 0, high = 8;
    while (low < high) {
        int mid = low + (high - low) / 2;
        if (limits[mid] <= sample)
            low = mid + 1;
        else
            high = mid;
    }
    return low;
}

void set_gain(unsigned channel, unsigned gain)
{
    gains[channel] = gain;
}

unsigned average(unsigned total, unsigned count)
{
    return total / count;
}
