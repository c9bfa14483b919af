/* A `void *` that is cast to two types is only sure to hold the smaller when the module keeps it. */
struct settings { int values[20]; };

static const char *flag;

void set_option(void *value, int is_settings)
{
    if (is_settings)
        ((struct settings *)value)->values[0] = 0;
    else
        flag = (const char *)value;
}

int far_byte(void)
{
    return flag ? flag[50] : 0; // bug: out-of-bounds
}
