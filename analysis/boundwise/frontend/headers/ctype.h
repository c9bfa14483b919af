/* Classes of characters. */
#ifndef __BOUNDWISE_CTYPE_H
#define __BOUNDWISE_CTYPE_H

int isalnum(int), isalpha(int), isblank(int), iscntrl(int), isdigit(int), isgraph(int);
int islower(int), isprint(int), ispunct(int), isspace(int), isupper(int), isxdigit(int);
int tolower(int), toupper(int);
int isascii(int) __attribute__((__const__));
int toascii(int) __attribute__((__const__));

#endif
