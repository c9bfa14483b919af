/* Sums stay within what their counters allow, through nested loops and in wider types. */
#include <stdint.h>

int brightness(const uint8_t image[64][64])
{
    int sum = 0;
    for (int y = 0; y < 64; y++)
        for (int x = 0; x < 64; x++)
            sum += image[y][x];
    return sum;
}

int too_bright(const uint16_t image[256][256])
{
    int sum = 0;
    for (int y = 0; y < 256; y++)
        for (int x = 0; x < 256; x++)
            sum += image[y][x]; // bug: signed-overflow
    return sum;
}

int64_t total(const int32_t *samples, uint16_t count)
{
    int64_t sum = 0;
    for (uint16_t i = 0; i < count; i++)
        sum += samples[i];
    return sum;
}

static const int16_t taps[256] = { 1, -2, 3, [100] = 250 }, steep[1024] = { 1, 2, 3, [100 ... 1023] = 250 };

int32_t filter(const int16_t history[256], uint8_t at)
{
    int32_t sum = 0;
    for (int i = 0; i < 256; i++) {
        sum += taps[i] * history[at];
        at = at ? at - 1 : 255;
    }
    return sum;
}

int32_t long_filter(const int16_t history[256], uint8_t at)
{
    int32_t sum = 0;
    for (int i = 1023; i >= 0; i--) {
        sum += steep[1023 - i] * history[at]; // bug: signed-overflow
        at = at ? at - 1 : 255;
    }
    return sum;
}

int32_t restarted_filter(const int16_t history[256], uint8_t at)
{
    int32_t sum = 0;
    for (int i = 0; i < 256; i++) {
        sum += taps[i] * history[at]; // bug: signed-overflow
        at = at ? at - 1 : 255;
        if (i == 100 && history[0] > 9)
            i--;
    }
    return sum;
}

static int32_t level;

int32_t smooth(int16_t sample)
{
    level += (sample - level) / 8;
    return level;
}
