/* Each call leaves cells for many elements, which a join sums up and the next round brings back. */
#include <string.h>

extern int input(void);
volatile long sink;

static struct record {
    short id;
    char name[5];
    unsigned flags : 5;
} table[40];

#define ANY ((unsigned)input() % 40)

static void shift(void)
{
    memset(&table[37], 0, sizeof *table);
    if (input()) {
        table[ANY].id = 1;
    } else {
        for (unsigned k = 0; k < 50 && input(); k++) {
            unsigned at = k % 40;
            memmove(table + at + 1, table + at, (39 - at) * sizeof *table);
            char *name = table[ANY].name;
            name[0] = 0;
            strncat(name, "abc", k % 5);
        }
    }
    sink = table[19].name[4];
}

void update(unsigned count)
{
    for (unsigned k = 0; k < 50 && input(); k++) {
        if (input()) {
            unsigned at = ANY;
            memmove(table + at + 1, table + at, (39 - at) * sizeof *table);
        } else {
            memmove(table[11].name, table[ANY].name, 5);
        }
        strcpy(table[ANY].name, input() ? "cdef" : "");
    }
    shift();
    unsigned first = ANY, second = ANY;
    if (!strncmp(table[first].name, "cdef", count % 6))
        sink = strnlen(table[first].name, 5);
    sink = table[36].flags;
    if (!strcmp(table[second].name, "b"))
        sink = strlen(table[second].name);
}
