/* A struct that is defined elsewhere may have elements in its flexible array. */
struct table { int count; int items[]; };
extern struct table primes;

int first_prime(void)
{
    return primes.items[0]; // imprecise
}
