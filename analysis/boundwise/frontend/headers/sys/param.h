/* Limits and small macros that came from BSD. */
#ifndef __BOUNDWISE_SYS_PARAM_H
#define __BOUNDWISE_SYS_PARAM_H

#include <limits.h>
#include <sys/types.h>

#define MAXPATHLEN PATH_MAX
#define MIN(a, b) (((a) < (b)) ? (a) : (b))
#define MAX(a, b) (((a) > (b)) ? (a) : (b))

#endif
