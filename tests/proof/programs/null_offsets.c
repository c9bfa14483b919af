/* The address of a field of a null pointer is not null, and points at nothing. */
extern int input(void);

struct pair { int first; int second; };

static struct pair only;
static int *kept;

int main(void)
{
    struct pair *p = input() ? &only : 0;
    kept = &p->second;
    int *q = kept;
    if (q)
        return *q; // fails: null-dereference
    return 0;
}
