/* Loading libraries at run time. */
#ifndef __BOUNDWISE_DLFCN_H
#define __BOUNDWISE_DLFCN_H

#define RTLD_LOCAL 0
#define RTLD_LAZY 1
#define RTLD_NOW 2
#define RTLD_GLOBAL 0x100

void *dlopen(const char *, int), *dlsym(void *, const char *);
int dlclose(void *);
char *dlerror(void);

#endif
