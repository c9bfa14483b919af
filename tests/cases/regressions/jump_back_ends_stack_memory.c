/* A jump to before a variable-length array ends it, and longjmp takes back what alloca gave since setjmp. */
#include <alloca.h>
#include <setjmp.h>

int input(void);

static jmp_buf restart;
static int *kept;

static void by_goto(int n)
{
    int stays[n];
again:
    stays[0] = 1;
    if (kept) {
        *kept = 1; // bug: dangling-pointer
        return;
    }
    int ends[n];
    kept = ends;
    goto again;
}

static void by_longjmp(int n)
{
    int stays[n];
    if (setjmp(restart)) {
        stays[0] = 1;
        *kept = 1; // bug: dangling-pointer
        return;
    }
    int ends[n];
    kept = ends;
    longjmp(restart, 1);
}

static void after_alloca(void)
{
    int *stays = alloca(sizeof *stays);
    if (setjmp(restart)) {
        *stays = 1;
        *kept = 1; // bug: dangling-pointer
        return;
    }
    kept = alloca(sizeof *kept);
    *kept = 0;
    longjmp(restart, 1);
}

int main(void)
{
    int choice = input();
    if (choice == 0)
        by_goto(3);
    else if (choice == 1)
        by_longjmp(3);
    else
        after_alloca();
    return 0;
}
