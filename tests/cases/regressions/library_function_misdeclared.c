/* A library function that is declared and called in some other way is taken to be unknown. */
int ffsl();
int getdelim();
void read(int channel, char *to, int count);

int main(void)
{
    char byte;
    read(0, &byte, 1);
    return (ffsl() > 0) + 100 / getdelim(); // bug: division-by-zero
}
