/* The system calls of POSIX. */
#ifndef __BOUNDWISE_UNISTD_H
#define __BOUNDWISE_UNISTD_H

#include <boundwise/seek.h>
#include <sys/types.h>

typedef __INTPTR_TYPE__ intptr_t;

#define _POSIX_VERSION 200809L
#define STDIN_FILENO 0
#define STDOUT_FILENO 1
#define STDERR_FILENO 2
#define F_OK 0
#define X_OK 1
#define W_OK 2
#define R_OK 4
#define _SC_CLK_TCK 2
#define _SC_OPEN_MAX 4
#define _SC_PAGESIZE 30
#define _SC_PAGE_SIZE 30
#define _SC_NPROCESSORS_CONF 83
#define _SC_NPROCESSORS_ONLN 84

extern char *optarg;
extern int optind, opterr, optopt;
int getopt(int, char *const[], const char *);

ssize_t read(int, void *, size_t), write(int, const void *, size_t);
ssize_t pread(int, void *, size_t, off_t), pwrite(int, const void *, size_t, off_t);
off_t lseek(int, off_t, int);
int close(int), dup(int), dup2(int, int), pipe(int[2]), isatty(int), fsync(int), fdatasync(int);
int truncate(const char *, off_t), ftruncate(int, off_t);
void sync(void);

int access(const char *, int), chdir(const char *), fchdir(int), rmdir(const char *), unlink(const char *);
int link(const char *, const char *), symlink(const char *, const char *);
int chown(const char *, uid_t, gid_t), fchown(int, uid_t, gid_t);
ssize_t readlink(const char *, char *, size_t);
char *getcwd(char *, size_t), *ttyname(int), *getlogin(void);
int gethostname(char *, size_t), getpagesize(void);

pid_t fork(void), getpid(void), getppid(void), getpgrp(void), setsid(void);
uid_t getuid(void), geteuid(void);
gid_t getgid(void), getegid(void);
int setuid(uid_t), setgid(gid_t), setpgid(pid_t, pid_t);
int execl(const char *, const char *, ...), execlp(const char *, const char *, ...);
int execv(const char *, char *const[]), execvp(const char *, char *const[]);
int execve(const char *, char *const[], char *const[]);
void _exit(int) __BOUNDWISE_NORETURN;

unsigned alarm(unsigned), sleep(unsigned);
int usleep(useconds_t), pause(void);
long sysconf(int);
void *sbrk(intptr_t);

#endif
