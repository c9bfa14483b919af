/* The message of a certain error speaks of the length that was given. */
int main(void)
{
    int count = 0;
    int values[count]; // error: out-of-bounds ;; says: its size in bytes is 0
    return 0;
}
