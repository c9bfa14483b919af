/* Dates and times. */
#ifndef __BOUNDWISE_TIME_H
#define __BOUNDWISE_TIME_H

#include <boundwise/base.h>

typedef __time_t time_t;
typedef long clock_t;

struct timespec { time_t tv_sec; long tv_nsec; };
struct tm {
    int tm_sec, tm_min, tm_hour, tm_mday, tm_mon, tm_year, tm_wday, tm_yday, tm_isdst;
#ifdef __linux__
    long tm_gmtoff;
    const char *tm_zone;
#endif
};

#ifdef __linux__
#define CLOCKS_PER_SEC ((clock_t)1000000)
#else
#define CLOCKS_PER_SEC ((clock_t)1000)
#endif
#define TIME_UTC 1

clock_t clock(void);
time_t time(time_t *), mktime(struct tm *);
double difftime(time_t, time_t) __BOUNDWISE_CONST;
int timespec_get(struct timespec *, int);
char *asctime(const struct tm *), *ctime(const time_t *);
struct tm *gmtime(const time_t *), *localtime(const time_t *);
size_t strftime(char *, size_t, const char *, const struct tm *);

#ifdef __BOUNDWISE_POSIX
typedef int clockid_t;

#define CLOCK_REALTIME 0
#define CLOCK_MONOTONIC 1
#define CLOCK_PROCESS_CPUTIME_ID 2
#define CLOCK_THREAD_CPUTIME_ID 3

int clock_gettime(clockid_t, struct timespec *), clock_getres(clockid_t, struct timespec *);
int nanosleep(const struct timespec *, struct timespec *);
struct tm *gmtime_r(const time_t *, struct tm *), *localtime_r(const time_t *, struct tm *);
char *asctime_r(const struct tm *, char *), *ctime_r(const time_t *, char *);
char *strptime(const char *, const char *, struct tm *);
time_t timegm(struct tm *);
void tzset(void);
#endif

#endif
