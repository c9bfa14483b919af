/* Strings, formats, characters, sorting and the heap. */
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int sign(int v) { return (v > 0) - (v < 0); }
static int by_text(const void *a, const void *b) { return strcmp(*(char *const *)a, *(char *const *)b); }
static void farewell(void) { puts("bye"); }

int main(void)
{
    printf("[%5d][%-5d][%05d][%+d][% d][%.3d][%.0d]\n", 42, 42, -42, 42, 42, 7, 0);
    printf("[%#x][%#o][%08X][%hhd][%hu][%llu][%c][%%]\n", 255, 8, 48879, 200, 70000, -1ull, 'q');
    printf("[%8.3s][%-4s][%*d][%.*f][%010.2f][%g][%#.0f]\n", "abcdef", "a", -4, 1, 2, 3.14159, -2.5, 1e5, 3.0);
    char buffer[32], small[4];
    int needed = snprintf(small, sizeof small, "%d", 123456);
    sprintf(buffer, "%s-%d", small, needed);
    strncat(strcat(buffer, ", "), "tail of it", 4);
    printf("%s %zu %s %s %s\n", buffer, strlen(buffer), strchr(buffer, '-'), strrchr(buffer, 'a'), strstr(buffer, "6,"));
    printf("%zu %zu %s\n", strspn(buffer, "0123"), strcspn(buffer, ","), strpbrk(buffer, "xt"));
    printf("%d %d %d\n", sign(strcmp(buffer, "13")), strncmp(buffer, "129", 2), sign(memcmp(buffer, "122", 3)));
    memmove(buffer + 1, buffer, 6);
    strncpy(small, "a", sizeof small);
    printf("%s %d %td\n", buffer, small[3], (char *)memchr(buffer, '3', 8) - buffer);

    char line[] = " pear, fig ,,apple", *words[4];
    size_t count = 0;
    for (char *word = strtok(line, " ,"); word != NULL && count < 4; word = strtok(NULL, " ,"))
        words[count++] = word;
    qsort(words, count, sizeof *words, by_text);
    const char *key = "fig";
    char **found = bsearch(&key, words, count, sizeof *words, by_text);
    printf("%s %s %td\n", words[0], words[2], found - words);

    for (const char *c = "aZ5 ,\n"; *c; c++)
        printf("%d%d%d%d%c", !!isalpha(*c), !!isdigit(*c), !!isspace(*c), !!(ispunct)(*c), toupper(*c));
    char *end;
    long parsed = strtol(" -0x1fz", &end, 0);
    errno = 0;
    long huge = strtol("99999999999999999999", NULL, 10);
    printf("%ld %s %ld %d %d %d\n", parsed, end, huge, errno == ERANGE, atoi("12ab"), abs(-4));
    int number;
    float real;
    int matched = sscanf("17: ab,c 2.5", "%d: %3[a-z],c %f", &number, small, &real);
    div_t parts = div(-7, 2);
    printf("%d %d %s %g %d %d\n", matched, number, small, real, parts.quot, parts.rem);

    int *grown = calloc(2, sizeof *grown);
    char *copy = strdup("copy");
    int *larger = grown ? realloc(grown, 8 * sizeof *grown) : NULL;
    if (larger == NULL || copy == NULL)
        abort();
    larger[7] = 7;
    fprintf(stdout, "%d %d %s\n", larger[1], larger[7], copy);
    free(larger);
    free(copy);
    atexit(farewell);
    exit(4);
}
