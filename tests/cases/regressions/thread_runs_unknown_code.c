/* What unknown code writes in a thread is written for the code that started it too. */
#include <pthread.h>
#include <stdlib.h>

extern void configure(void);
int level;
static int table[4];

static void *work(void *unused)
{
    configure();
    return unused;
}

int main(void)
{
    pthread_t thread;
    if (pthread_create(&thread, NULL, work, NULL) != 0)
        exit(1);
    pthread_join(thread, NULL);
    return table[level]; // bug: out-of-bounds
}
