/* A bit-field of eight bits that lies across two bytes says nothing of where a string ends. */
#include <string.h>
int input(void);

struct record {
    unsigned kind : 4;
    unsigned level : 8;
    char name[8];
};

int main(void)
{
    int level = input() & 15;
    struct record r;
    memset(&r, 0, sizeof r);
    strcpy(r.name, "abc");
    r.kind = 1;
    r.level = level;
    if (r.level == 0)
        return 1 / level; // bug: division-by-zero
    return 0;
}
