/* Stands in for every system's <assert.h>, so that assert(e) is a check on e itself. */

#undef assert
#ifdef NDEBUG
#define assert(...) ((void)0)
#else
#define assert(...) __builtin_boundwise_assert((__VA_ARGS__))
#endif

#if defined __STDC_VERSION__ && __STDC_VERSION__ >= 201112L && __STDC_VERSION__ <= 201710L
#undef static_assert
#define static_assert _Static_assert
#endif

/* Code that includes only <assert.h> may count on what the C library's own brings with it. */
#if __has_include(<features.h>)
#include <features.h>
#endif
