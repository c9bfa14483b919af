/* What a thread frees is gone for the code that started it. */
#include <pthread.h>
#include <stdlib.h>

static void *work(void *job)
{
    free(job);
    return NULL;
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
