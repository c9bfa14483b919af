/* A thread that ends with pthread_exit(), or never ends, has still freed what it freed. */
#include <pthread.h>
#include <stdlib.h>

static void *work(void *job)
{
    free(job);
    pthread_exit(NULL);
}

int main(void)
{
    pthread_t thread;
    int *job = malloc(sizeof *job);
    if (job == NULL || pthread_create(&thread, NULL, work, job) != 0)
        exit(1);
    pthread_join(thread, NULL);
    free(job); // bug: invalid-free
    return 0;
}
