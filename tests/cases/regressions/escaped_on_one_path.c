/* An object that escaped on one path only may hold, from the other path, a pointer to one that did not. */
struct box { int *p; };
extern int any_int(void);
extern void keep(struct box *box);
extern void poll_all(void);

int main(void)
{
    struct box box = { 0 };
    int x = 0, table[4] = { 0 };
    if (any_int())
        keep(&box);
    else
        box.p = &x;
    keep(&box);
    x = 0;
    poll_all();
    return table[x]; // bug: out-of-bounds
}
