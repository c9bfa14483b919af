/* General utilities. */
#ifndef __BOUNDWISE_STDLIB_H
#define __BOUNDWISE_STDLIB_H

#include <boundwise/base.h>

typedef __WCHAR_TYPE__ wchar_t;
typedef struct { int quot, rem; } div_t;
typedef struct { long quot, rem; } ldiv_t;
typedef struct { long long quot, rem; } lldiv_t;

#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#ifdef _WIN32
#define RAND_MAX 0x7fff
#else
#define RAND_MAX __INT_MAX__
#endif
size_t __ctype_get_mb_cur_max(void) __BOUNDWISE_PURE;
#define MB_CUR_MAX (__ctype_get_mb_cur_max())

double atof(const char *), strtod(const char *, char **);
float strtof(const char *, char **);
long double strtold(const char *, char **);
int atoi(const char *);
long atol(const char *), strtol(const char *, char **, int);
long long atoll(const char *), strtoll(const char *, char **, int);
unsigned long strtoul(const char *, char **, int);
unsigned long long strtoull(const char *, char **, int);

int rand(void);
void srand(unsigned);

void *malloc(size_t), *calloc(size_t, size_t), *realloc(void *, size_t), *aligned_alloc(size_t, size_t);
void free(void *);

void abort(void) __BOUNDWISE_NORETURN;
void exit(int) __BOUNDWISE_NORETURN;
void _Exit(int) __BOUNDWISE_NORETURN;
void quick_exit(int) __BOUNDWISE_NORETURN;
int atexit(void (*)(void)), at_quick_exit(void (*)(void));
char *getenv(const char *);
int system(const char *);

void *bsearch(const void *, const void *, size_t, size_t, int (*)(const void *, const void *));
void qsort(void *, size_t, size_t, int (*)(const void *, const void *));

int abs(int);
long labs(long);
long long llabs(long long);
div_t div(int, int);
ldiv_t ldiv(long, long);
lldiv_t lldiv(long long, long long);

int mblen(const char *, size_t), mbtowc(wchar_t *, const char *, size_t), wctomb(char *, wchar_t);
size_t mbstowcs(wchar_t *, const char *, size_t), wcstombs(char *, const wchar_t *, size_t);

#ifdef __BOUNDWISE_POSIX
#include <alloca.h>
#include <sys/types.h>

int posix_memalign(void **, size_t, size_t);
void *reallocarray(void *, size_t, size_t);
int setenv(const char *, const char *, int), unsetenv(const char *), putenv(char *);
int mkstemp(char *);
char *mkdtemp(char *), *realpath(const char *, char *);
int rand_r(unsigned *);
long random(void), lrand48(void);
double drand48(void);
void srandom(unsigned), srand48(long);
#endif

#endif
