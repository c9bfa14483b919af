/* Waiting for processes. */
#ifndef __BOUNDWISE_SYS_WAIT_H
#define __BOUNDWISE_SYS_WAIT_H

#include <signal.h>
#include <sys/types.h>

#define WNOHANG 1
#define WUNTRACED 2
#define WCONTINUED 8

#define WTERMSIG(status) ((status) & 0x7f)
#define WEXITSTATUS(status) (((status) & 0xff00) >> 8)
#define WSTOPSIG(status) WEXITSTATUS(status)
#define WIFEXITED(status) (WTERMSIG(status) == 0)
#define WIFSIGNALED(status) ((WTERMSIG(status) + 1 & 0x7f) > 1)
#define WIFSTOPPED(status) (((status) & 0xff) == 0x7f)

pid_t wait(int *), waitpid(pid_t, int *, int);

#endif
