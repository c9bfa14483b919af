/* A long loop in which every value is known is followed to its end. */
static int steps[112];

int main(void)
{
    int longest = 0;
    for (int start = 1; start < 54; start++) {
        int length = 0;
        for (int n = start; n != 1; length++)
            n = n % 2 ? 3 * n + 1 : n / 2;
        steps[length] = start;
        longest = length > longest ? length : longest;
    }
    return steps[longest + 1]; // bug: out-of-bounds
}
