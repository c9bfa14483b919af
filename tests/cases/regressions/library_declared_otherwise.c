/* The library reads its arguments by its own types, whatever the program declares. */
int any_int(void);
int abs();
void *memset();
float fabsf();
unsigned getchar(void);

int main(void)
{
    char bytes[4];
    unsigned all_ones = 0xffffffffu;
    switch (any_int()) {
    case 0:
        return 1 / (abs(all_ones) - 1); // bug: division-by-zero
    case 1:
        memset(bytes, 0, -1L); // bug: out-of-bounds
        return 0;
    case 2:
        return 1 / (fabsf(2.0f) > 1); // bug: division-by-zero
    case 3:
        return 1 / (getchar() < 256); // bug: division-by-zero
    default:
        memset(bytes, 0, 4);
        return bytes[3];
    }
}
