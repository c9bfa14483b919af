/* The parts of a path. */
#ifndef __BOUNDWISE_LIBGEN_H
#define __BOUNDWISE_LIBGEN_H

char *basename(char *), *dirname(char *);

#endif
