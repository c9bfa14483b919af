/* The copy of a struct that is passed by value ends with the call. */
struct config {
    int rate;
};

static const struct config *current;

static void configure(struct config config)
{
    current = &config;
}

int main(void)
{
    struct config config = {1};
    configure(config);
    return current->rate; // bug: dangling-pointer
}
