/* What is passed as const may come back as writable through another argument. */
extern void parse(const char *text, char **end);

int main(void)
{
    char text[2] = {1, 1}, *end = 0;
    parse(text, &end);
    *end = 0; // imprecise
    return 100 / text[0]; // bug: division-by-zero
}
