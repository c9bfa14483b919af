/* Memory in the caller's frame. */
#ifndef __BOUNDWISE_ALLOCA_H
#define __BOUNDWISE_ALLOCA_H

#include <boundwise/base.h>

void *alloca(size_t);
#define alloca(size) __builtin_alloca(size)

#endif
