/* A struct that is passed by value ends with the call. */
struct config {
    int rate;
};

static const struct config *current;

void configure(struct config config)
{
    current = &config;
}

int rate(void)
{
    return current ? current->rate : 0; // bug: dangling-pointer
}
