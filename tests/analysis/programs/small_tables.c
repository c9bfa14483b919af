/* Each row of a small constant table is followed by itself, so that neighbours are known to differ. */
#include <stdint.h>

struct point { int16_t x, y; };
static const struct point curve[] = {{0, -40}, {100, 0}, {400, 25}, {1023, 125}};
static const struct point flat[] = {{0, -40}, {100, 0}, {100, 25}, {1023, 125}};

int temperature(uint16_t reading)
{
    for (int i = 1; i < 4; i++)
        if (reading <= curve[i].x)
            return curve[i - 1].y + (reading - curve[i - 1].x) * (curve[i].y - curve[i - 1].y) / (curve[i].x - curve[i - 1].x);
    return curve[3].y;
}

int slope(unsigned i)
{
    if (i > 2)
        return 0;
    return (curve[i + 1].y - curve[i].y) / (curve[i + 1].x - curve[i].x);
}

int broken_slope(unsigned i)
{
    if (i > 2)
        return 0;
    return (flat[i + 1].y - flat[i].y) / (flat[i + 1].x - flat[i].x); // bug: division-by-zero
}
