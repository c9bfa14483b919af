/* Classes of wide characters. */
#ifndef __BOUNDWISE_WCTYPE_H
#define __BOUNDWISE_WCTYPE_H

#include <boundwise/wide.h>

typedef unsigned long wctype_t;
typedef const __INT32_TYPE__ *wctrans_t;

int iswalnum(wint_t), iswalpha(wint_t), iswblank(wint_t), iswcntrl(wint_t), iswdigit(wint_t);
int iswgraph(wint_t), iswlower(wint_t), iswprint(wint_t), iswpunct(wint_t), iswspace(wint_t);
int iswupper(wint_t), iswxdigit(wint_t), iswctype(wint_t, wctype_t);
wint_t towlower(wint_t), towupper(wint_t), towctrans(wint_t, wctrans_t);
wctype_t wctype(const char *);
wctrans_t wctrans(const char *);

#endif
