/* Functions that do not return. */
#ifndef __BOUNDWISE_STDNORETURN_H
#define __BOUNDWISE_STDNORETURN_H

#define noreturn _Noreturn

#endif
