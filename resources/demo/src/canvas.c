/* Drawing in the frame buffer. */
#include "demo.h"

/* Red and blue have room between them to share one multiplication. */
uint32_t mix(uint32_t from, uint32_t to, uint32_t amount)
{
    uint32_t red_and_blue = (from & 0xff00ff) * (OPAQUE - amount) + (to & 0xff00ff) * amount;
    uint32_t green = (from & 0x00ff00) * (OPAQUE - amount) + (to & 0x00ff00) * amount;
    return (red_and_blue / OPAQUE & 0xff00ff) | (green / OPAQUE & 0x00ff00);
}

static float clamp(float value, float low, float high)
{
    return value < low ? low : value > high ? high : value;
}

void blend_pixel(int x, int y, uint32_t colour, float opacity)
{
    if (opacity <= 0 || x < 0 || x >= SCREEN_WIDTH || y < 0 || y >= SCREEN_HEIGHT) return;
    uint32_t *pixel = &FRAME_BUFFER[y * SCREEN_WIDTH + x];
    *pixel = mix(*pixel, colour, clamp(opacity, 0, 1) * OPAQUE);
}

static float distance_to_line(struct point point, struct point from, struct point to)
{
    struct point line = {to.x - from.x, to.y - from.y};
    struct point offset = {point.x - from.x, point.y - from.y};
    float length_squared = line.x * line.x + line.y * line.y;
    float along = length_squared > 0 ? clamp((offset.x * line.x + offset.y * line.y) / length_squared, 0, 1) : 0;
    struct point gap = {offset.x - along * line.x, offset.y - along * line.y};
    return __builtin_sqrtf(gap.x * gap.x + gap.y * gap.y);
}

void draw_line(struct point from, struct point to, struct pen pen)
{
    float reach = pen.width / 2 + 0.5f;
    int left = (from.x < to.x ? from.x : to.x) - reach, right = (from.x > to.x ? from.x : to.x) + reach;
    int top = (from.y < to.y ? from.y : to.y) - reach, bottom = (from.y > to.y ? from.y : to.y) + reach;
    for (int y = top; y <= bottom; y++) {
        for (int x = left; x <= right; x++) {
            blend_pixel(x, y, pen.colour, reach - distance_to_line((struct point){x, y}, from, to));
        }
    }
}
