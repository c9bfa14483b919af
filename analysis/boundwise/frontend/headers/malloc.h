/* Where older code looks for malloc. */
#ifndef __BOUNDWISE_MALLOC_H
#define __BOUNDWISE_MALLOC_H

#include <stdlib.h>

#endif
