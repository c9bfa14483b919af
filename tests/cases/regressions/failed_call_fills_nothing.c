/* A call that fails leaves its result object as it was, or half written. */
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <time.h>

int any_int(void);
long any_int64(void);

static void *work(void *unused)
{
    return unused;
}

static int dates(void)
{
    time_t now = any_int64();
    struct tm utc, local, unasked, given;
    if (!gmtime_r(&now, &utc))
        return utc.tm_mon; // bug: uninitialized
    if (localtime_r(&now, &local) == NULL)
        return local.tm_mon; // bug: uninitialized
    localtime_r(&now, &unasked);
    given.tm_year = given.tm_mon = given.tm_mday = any_int();
    given.tm_hour = given.tm_min = given.tm_sec = given.tm_isdst = 0;
    if (mktime(&given) == -1)
        return given.tm_wday; // bug: uninitialized
    return utc.tm_mon ^ local.tm_mon ^ unasked.tm_mon ^ given.tm_wday;
}

static long clocks(void)
{
    struct timespec now;
    if (clock_gettime(any_int(), &now) != 0)
        return now.tv_nsec; // bug: uninitialized
    return now.tv_nsec;
}

static int devices(void)
{
    int waiting;
    struct sigaction old;
    if (ioctl(0, FIONREAD, &waiting) < 0)
        return waiting; // bug: uninitialized
    if (sigaction(any_int(), NULL, &old) != 0)
        return old.sa_flags; // bug: uninitialized
    return waiting ^ old.sa_flags;
}

static int threads(void)
{
    pthread_t thread;
    void *result;
    if (pthread_create(&thread, NULL, work, NULL) != 0)
        return thread != 0; // bug: uninitialized
    if (pthread_join(thread, &result) != 0)
        return result != NULL; // bug: uninitialized
    return result != NULL;
}

static int texts(void)
{
    char line[8] = "", *end;
    if (!fgets(line, sizeof line, stdin))
        return 1 / (line[0] == 0); // bug: division-by-zero
    strtol(line, &end, any_int());
    return end == line; // bug: uninitialized
}

int main(void)
{
    switch (any_int()) {
    case 0:
        return dates();
    case 1:
        return clocks() != 0;
    case 2:
        return devices();
    case 3:
        return threads();
    default:
        return texts();
    }
}
