/* In some C libraries errno is a plain variable. */
extern int errno;
long strtol(const char *, char **, int);

int main(int argc, char **argv)
{
    errno = 0;
    long number = strtol(argv[argc - 1], 0, 10);
    int valid = errno == 0;
    return number > 1 / valid; // bug: division-by-zero
}
