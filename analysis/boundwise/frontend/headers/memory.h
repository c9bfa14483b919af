/* Where older code looks for memcpy. */
#ifndef __BOUNDWISE_MEMORY_H
#define __BOUNDWISE_MEMORY_H

#include <string.h>

#endif
