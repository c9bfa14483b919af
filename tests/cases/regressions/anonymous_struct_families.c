/* Far objects of two unnamed struct types are not one family. */
struct far {
    struct { long words[8]; } *big;
    struct { long word; } *small;
};
struct middle { struct far *far; };
struct near { struct middle *middle; };

long mix(struct near *near)
{
    struct far *far = near->middle->far;
    long first = far->big->words[0];
    return first ^ far->small[3].word; // bug: out-of-bounds
}
