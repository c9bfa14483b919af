/* The types of POSIX. */
#ifndef __BOUNDWISE_SYS_TYPES_H
#define __BOUNDWISE_SYS_TYPES_H

#include <boundwise/base.h>

typedef __ssize_t ssize_t;
typedef __off_t off_t;
typedef __time_t time_t;
typedef long clock_t, suseconds_t, blksize_t, blkcnt_t;
typedef int pid_t, key_t, clockid_t;
typedef __UINT32_TYPE__ uid_t, gid_t, id_t, mode_t, useconds_t;
typedef __UINT64_TYPE__ dev_t;
typedef unsigned long ino_t, nlink_t;

#ifdef __BOUNDWISE_POSIX
typedef __INT8_TYPE__ int8_t;
typedef __INT16_TYPE__ int16_t;
typedef __INT32_TYPE__ int32_t;
typedef __INT64_TYPE__ int64_t;
typedef __UINT8_TYPE__ u_int8_t, u_char;
typedef __UINT16_TYPE__ u_int16_t;
typedef __UINT32_TYPE__ u_int32_t;
typedef __UINT64_TYPE__ u_int64_t;
typedef unsigned short u_short;
typedef unsigned u_int;
typedef unsigned long u_long;
#endif

#endif
