/* Common definitions. */
#ifndef __BOUNDWISE_STDDEF_H
#define __BOUNDWISE_STDDEF_H

#include <boundwise/base.h>

typedef __PTRDIFF_TYPE__ ptrdiff_t;
typedef __WCHAR_TYPE__ wchar_t;
typedef struct {
    long long __integer __attribute__((__aligned__(__BIGGEST_ALIGNMENT__)));
    long double __floating __attribute__((__aligned__(__BIGGEST_ALIGNMENT__)));
} max_align_t;

#define offsetof(type, member) __builtin_offsetof(type, member)
#ifdef __BOUNDWISE_C23
#define unreachable() __builtin_unreachable()
#endif

#endif
