/* A function of the program's own is not the POSIX function that has the same name. */
struct valve {
    int flow;
};

extern int close(struct valve *valve);
extern void read(int channel, char *to, int count);

int main(void)
{
    struct valve valve = {1};
    char bytes[4];
    read(0, bytes, 4);
    close(&valve);
    return 100 / valve.flow; // bug: division-by-zero
}
