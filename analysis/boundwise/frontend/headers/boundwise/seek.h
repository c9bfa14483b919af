/* Where an offset into a file counts from. */
#ifndef __BOUNDWISE_SEEK_H
#define __BOUNDWISE_SEEK_H

#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2

#endif
