/* A thread that is given an argv string may shorten it. */
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

static void *clear(void *text)
{
    *(char *)text = 0;
    return NULL;
}

int main(int argc, char **argv)
{
    pthread_t thread;
    if (argc < 2 || strlen(argv[1]) < 1 || pthread_create(&thread, NULL, clear, argv[1]) != 0)
        exit(1);
    pthread_join(thread, NULL);
    return 100 / strlen(argv[1]); // bug: division-by-zero
}
