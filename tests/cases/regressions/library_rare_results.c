/* What the library seldom does, it may still do. */
#define _GNU_SOURCE
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <time.h>

int any_int(void);

int main(void)
{
    char text[20], *word;
    struct timespec wait = { 1, 0 }, left;
    struct timeval now;
    struct timezone zone = { 1, 1 };
    void *block;
    int number = any_int();
    switch (any_int()) {
    case 0:
        if ((number = recv(3, text, 19, MSG_TRUNC)) >= 0)
            text[number] = 0; // bug: out-of-bounds
        break;
    case 1:
        if ((number = recv(3, text, 19, MSG_DONTWAIT)) >= 0)
            text[number] = 0;
        break;
    case 2:
        text[snprintf(text, 20, "%lc", number)] = 0; // bug: out-of-bounds
        break;
    case 3:
        return sprintf(text, "%.20p", (void *)&now); // bug: out-of-bounds
    case 4:
        return sprintf(text, "%2$s %1$d%%", number, "items");
    case 5:
        return sprintf(text, "%1$s", number); // bug: invalid-call
    case 6:
        if (scanf("%ms", &word) != 1)
            break;
        puts(word);
        free(word);
        break;
    case 7:
        if (scanf("%4c", text) == 1)
            return text[3]; // bug: uninitialized
        break;
    case 8:
        if (nanosleep(&wait, &left) != 0)
            return left.tv_sec > 0;
        return left.tv_sec > 0; // bug: uninitialized
    case 9:
        gettimeofday(&now, &zone);
        return 1 / zone.tz_dsttime; // bug: division-by-zero
    case 10:
        if (number > 8 && posix_memalign(&block, number, 8) == 0 && (uintptr_t)block % 9 != 0)
            return 1 / (number - 16); // bug: division-by-zero
        break;
    case 11:
        signgam = 0;
        lgamma(number);
        text[signgam] = 0; // bug: out-of-bounds
    }
    return 0;
}
