/* What the bundled headers share. Every type follows from the predefined macros. */
#ifndef __BOUNDWISE_BASE_H
#define __BOUNDWISE_BASE_H

typedef __SIZE_TYPE__ size_t;
#undef NULL
#define NULL ((void *)0)

#if !defined __STRICT_ANSI__ || defined _POSIX_C_SOURCE || defined _POSIX_SOURCE || defined _XOPEN_SOURCE \
    || defined _GNU_SOURCE || defined _DEFAULT_SOURCE || defined _BSD_SOURCE
#define __BOUNDWISE_POSIX 1
#endif
#if defined __STDC_VERSION__ && __STDC_VERSION__ > 201710L
#define __BOUNDWISE_C23 1
#endif

#define __BOUNDWISE_NORETURN __attribute__((__noreturn__))
#define __BOUNDWISE_CONST __attribute__((__const__))
#define __BOUNDWISE_PURE __attribute__((__pure__))

typedef __PTRDIFF_TYPE__ __ssize_t;
typedef long __off_t;
#ifdef __linux__
typedef long __time_t;
#else
typedef long long __time_t;
#endif
typedef struct __file __FILE;

#endif
