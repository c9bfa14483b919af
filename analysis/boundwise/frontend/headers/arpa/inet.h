/* Internet addresses as text. */
#ifndef __BOUNDWISE_ARPA_INET_H
#define __BOUNDWISE_ARPA_INET_H

#include <netinet/in.h>

in_addr_t inet_addr(const char *);
char *inet_ntoa(struct in_addr);
const char *inet_ntop(int, const void *, char *, socklen_t);
int inet_pton(int, const char *, void *), inet_aton(const char *, struct in_addr *);

#endif
