/* String functions that came from BSD. */
#ifndef __BOUNDWISE_STRINGS_H
#define __BOUNDWISE_STRINGS_H

#include <boundwise/base.h>

int strcasecmp(const char *, const char *), strncasecmp(const char *, const char *, size_t);
int bcmp(const void *, const void *, size_t);
void bcopy(const void *, void *, size_t), bzero(void *, size_t);
int ffs(int) __BOUNDWISE_CONST;

#endif
