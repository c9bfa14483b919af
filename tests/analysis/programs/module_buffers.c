/* A module's static buffers and pointers keep what its entries rely on. */
#include <string.h>

struct channel {
    int gain, offset;
};

static struct channel channels[8], *current, *careless;

void select_channel(unsigned index)
{
    if (index < 8)
        current = &channels[index];
    if (index <= 8)
        careless = &channels[index];
}

int gain(void)
{
    return current ? current->gain : 0; // proved: out-of-bounds
}

int offset(void)
{
    return careless ? careless->offset : 0; // bug: out-of-bounds
}

static char name[16] = "none", label[16] = "none";

void set_name(const char *text)
{
    strncpy(name, text, sizeof name - 1);
    strncpy(label, text, sizeof label);
}

size_t name_length(void)
{
    return strlen(name); // proved: out-of-bounds
}

size_t label_length(void)
{
    return strlen(label); // bug: out-of-bounds
}
