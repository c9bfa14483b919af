/* Input and output. */
#ifndef __BOUNDWISE_STDIO_H
#define __BOUNDWISE_STDIO_H

#include <boundwise/base.h>
#include <boundwise/seek.h>

typedef __FILE FILE;
typedef struct { long long __position, __state; } fpos_t;

extern FILE *stdin, *stdout, *stderr;
#define stdin stdin
#define stdout stdout
#define stderr stderr

#define EOF (-1)
#define FOPEN_MAX 16
#define L_tmpnam 20
#define TMP_MAX 32767
#define _IOFBF 0
#define _IOLBF 1
#define _IONBF 2
#ifdef __linux__
#define BUFSIZ 8192
#define FILENAME_MAX 4096
#elif defined _WIN32
#define BUFSIZ 512
#define FILENAME_MAX 260
#else
#define BUFSIZ 1024
#define FILENAME_MAX 1024
#endif

int remove(const char *);
int rename(const char *, const char *);
FILE *tmpfile(void);
char *tmpnam(char *);
FILE *fopen(const char *, const char *);
FILE *freopen(const char *, const char *, FILE *);
int fclose(FILE *), fflush(FILE *);
void setbuf(FILE *, char *);
int setvbuf(FILE *, char *, int, size_t);

int printf(const char *, ...), scanf(const char *, ...);
int fprintf(FILE *, const char *, ...), fscanf(FILE *, const char *, ...);
int sprintf(char *, const char *, ...), sscanf(const char *, const char *, ...);
int snprintf(char *, size_t, const char *, ...);
int vprintf(const char *, __builtin_va_list), vscanf(const char *, __builtin_va_list);
int vfprintf(FILE *, const char *, __builtin_va_list), vfscanf(FILE *, const char *, __builtin_va_list);
int vsprintf(char *, const char *, __builtin_va_list), vsscanf(const char *, const char *, __builtin_va_list);
int vsnprintf(char *, size_t, const char *, __builtin_va_list);

int fgetc(FILE *), getc(FILE *), getchar(void), ungetc(int, FILE *);
int fputc(int, FILE *), putc(int, FILE *), putchar(int);
char *fgets(char *, int, FILE *);
int fputs(const char *, FILE *), puts(const char *);
size_t fread(void *, size_t, size_t, FILE *), fwrite(const void *, size_t, size_t, FILE *);
#if !defined __STDC_VERSION__ || __STDC_VERSION__ < 201112L
char *gets(char *);
#endif

int fgetpos(FILE *, fpos_t *), fsetpos(FILE *, const fpos_t *);
int fseek(FILE *, long, int);
long ftell(FILE *);
void rewind(FILE *), clearerr(FILE *);
int feof(FILE *), ferror(FILE *);
void perror(const char *);

#ifdef __BOUNDWISE_POSIX
typedef __ssize_t ssize_t;
typedef __off_t off_t;

FILE *fdopen(int, const char *), *popen(const char *, const char *), *fmemopen(void *, size_t, const char *);
int fileno(FILE *), pclose(FILE *);
int fseeko(FILE *, off_t, int);
off_t ftello(FILE *);
ssize_t getline(char **, size_t *, FILE *), getdelim(char **, size_t *, int, FILE *);
int dprintf(int, const char *, ...);
#endif
#ifdef _GNU_SOURCE
int asprintf(char **, const char *, ...), vasprintf(char **, const char *, __builtin_va_list);
#endif

#endif
