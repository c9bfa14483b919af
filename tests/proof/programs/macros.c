/* Two checks of one macro call are one check to the user. */
extern int input(void);

static int table[4];

#define BOTH_ENDS() (table[0] | table[input() & 7])

int main(void)
{
    return BOTH_ENDS(); // fails: out-of-bounds
}
