int input(void);

static int sum(const int *values, int count)
{
    int total = 0;
    for (int i = 0; i < count; i++)
        total ^= values[i];
    return total;
}

int main(void)
{
    int table[8];
    for (int i = 0; i < 8; i++)
        table[i] = i / 2;
    if (input())
        return table[8];
    return sum(table, 8);
}
