/* Unknown code in a thread may write what has escaped, even if the function that starts it cannot reach that. */
#include <pthread.h>

void watch(int *level);
void poll_all(void);

static void *worker(void *unused)
{
    poll_all();
    return unused;
}

static void spawn(void)
{
    pthread_t thread;
    pthread_create(&thread, 0, worker, 0);
}

int main(void)
{
    int level = 0;
    watch(&level);
    spawn();
    level = 1;
    return 10 / level; // bug: division-by-zero
}
