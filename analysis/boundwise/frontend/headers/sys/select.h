/* Waiting for any of several files. */
#ifndef __BOUNDWISE_SYS_SELECT_H
#define __BOUNDWISE_SYS_SELECT_H

#include <sys/types.h>
#include <time.h>

struct timeval { time_t tv_sec; suseconds_t tv_usec; };

#define FD_SETSIZE 1024
typedef struct { unsigned char __bits[FD_SETSIZE / 8]; } fd_set;

#define FD_ZERO(set) ((void)(*(set) = (fd_set){{0}}))
#define FD_SET(fd, set) ((void)((set)->__bits[(fd) / 8] |= 1u << (fd) % 8))
#define FD_CLR(fd, set) ((void)((set)->__bits[(fd) / 8] &= ~(1u << (fd) % 8)))
#define FD_ISSET(fd, set) ((set)->__bits[(fd) / 8] >> (fd) % 8 & 1)

int select(int, fd_set *, fd_set *, fd_set *, struct timeval *);

#endif
