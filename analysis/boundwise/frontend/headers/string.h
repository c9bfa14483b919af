/* Strings and blocks of memory. */
#ifndef __BOUNDWISE_STRING_H
#define __BOUNDWISE_STRING_H

#include <boundwise/base.h>

void *memcpy(void *, const void *, size_t), *memmove(void *, const void *, size_t);
void *memset(void *, int, size_t), *memchr(const void *, int, size_t);
int memcmp(const void *, const void *, size_t);

size_t strlen(const char *);
char *strcpy(char *, const char *), *strncpy(char *, const char *, size_t);
char *strcat(char *, const char *), *strncat(char *, const char *, size_t);
int strcmp(const char *, const char *), strncmp(const char *, const char *, size_t);
int strcoll(const char *, const char *);
size_t strxfrm(char *, const char *, size_t);
char *strchr(const char *, int), *strrchr(const char *, int);
char *strpbrk(const char *, const char *), *strstr(const char *, const char *);
size_t strspn(const char *, const char *), strcspn(const char *, const char *);
char *strtok(char *, const char *);
char *strerror(int);

#if defined __BOUNDWISE_POSIX || defined __BOUNDWISE_C23
char *strdup(const char *), *strndup(const char *, size_t);
void *memccpy(void *, const void *, int, size_t);
#endif
#ifdef __BOUNDWISE_POSIX
#include <strings.h>

size_t strnlen(const char *, size_t);
char *stpcpy(char *, const char *), *stpncpy(char *, const char *, size_t);
char *strtok_r(char *, const char *, char **), *strsep(char **, const char *);
char *strsignal(int);
void explicit_bzero(void *, size_t);
#endif
#ifdef _GNU_SOURCE
void *memmem(const void *, size_t, const void *, size_t), *memrchr(const void *, int, size_t);
void *mempcpy(void *, const void *, size_t);
char *strcasestr(const char *, const char *), *strchrnul(const char *, int);
char *strerror_r(int, char *, size_t);
#elif defined __BOUNDWISE_POSIX
int strerror_r(int, char *, size_t);
#endif

#endif
