/* The types that the headers for wide characters share. */
#ifndef __BOUNDWISE_WIDE_H
#define __BOUNDWISE_WIDE_H

#include <boundwise/base.h>

typedef __WCHAR_TYPE__ wchar_t;
typedef __WINT_TYPE__ wint_t;
typedef struct { int __count; __CHAR32_TYPE__ __value; } mbstate_t;

#define WEOF ((wint_t)-1)

#endif
