/* A copy can carry uninitialised bytes into static memory. */
struct pair { int first; int second; };

static struct pair shared;

static void publish(const struct pair *from) { shared = *from; }

int main(void)
{
    struct pair half;
    half.first = 1;
    publish(&half);
    return shared.second; // fails: uninitialized
}
