/* Copying records into an array keeps their fields apart from their padding. */
#include <string.h>

extern int input(void);

struct job {
    unsigned char kind;
    const int *table;
    short index;
};

static const int steps[4] = { 1, 2, 3, 4 };
static struct job jobs[100];

static int step(void)
{
    const struct job *job = &jobs[(unsigned)input() % 100];
    return job->table ? job->table[job->index] : 0; // proved: out-of-bounds ;; proved: uninitialized
}

int main(void)
{
    struct job later;
    later.kind = 2;
    later.table = steps;
    later.index = input() & 3;
    jobs[(unsigned)input() % 100] = later;
    int sum = step();
    unsigned gone = (unsigned)input() % 99;
    memmove(jobs + gone, jobs + gone + 1, (99 - gone) * sizeof *jobs);
    sum += step();
    memset(&jobs[(unsigned)input() % 100], 0, sizeof *jobs);
    sum += step();
    /* These bytes are the last of the index and the first of the padding. */
    memset((char *)&jobs[(unsigned)input() % 100] + 17, 4, 2);
    return sum + steps[jobs[7].index]; // bug: out-of-bounds
}
