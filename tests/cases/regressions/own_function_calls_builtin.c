/* The builtin is the library's function, not the program's own of that name, which would never return. */
static inline double fabs(double x) { return __builtin_fabs(x); }
void *memcpy(void *to, const void *from, __SIZE_TYPE__ size) { return __builtin_memcpy(to, from, size); }

int main(int argc, char **argv)
{
    int copy;
    memcpy(&copy, &argc, sizeof copy);
    return 10 / (int)fabs(copy - 1.0); // bug: division-by-zero
}
