/* The picture: a sun going down behind hills. */
#include "demo.h"

#define CENTRE (SCREEN_WIDTH / 2)
#define HORIZON 560
#define SUN_Y 480
#define SUN_RADIUS 118
#define GLOW_RADIUS 330

static const uint32_t sky[] = {0x0b1030, 0x1d1a4d, 0x45266b, 0x93386f, 0xe2605a, 0xffa65c};

static const struct ridge {
    float height, swell, wavelength, phase;
    uint32_t crest, foot;
} ridges[] = {
    {518, 26, 610, 0.22f, 0xa2446a, 0xd8645e},
    {556, 28, 790, 0.61f, 0x652b62, 0x9a4068},
    {598, 22, 930, 1.13f, 0x351c4c, 0x57275b},
    {636, 14, 1240, 0.40f, 0x150f2e, 0x0b0a1f},
};

static void draw_sky(void)
{
    for (int y = 0; y < SCREEN_HEIGHT; y++) {
        uint32_t position = (y < HORIZON ? y : HORIZON - 1) * (COUNT(sky) - 1) * OPAQUE / HORIZON;
        uint32_t colour = mix(sky[position / OPAQUE], sky[position / OPAQUE + 1], position % OPAQUE);
        for (int x = 0; x < SCREEN_WIDTH; x++) FRAME_BUFFER[y * SCREEN_WIDTH + x] = colour;
    }
}

static uint32_t random_below(uint32_t *seed, uint32_t limit)
{
    *seed = *seed * 1664525 + 1013904223;
    return (*seed >> 8) % limit;
}

/* Stars fade towards the horizon. */
static void draw_stars(void)
{
    const uint32_t lowest = 340;
    uint32_t seed = 20;
    for (int star = 0; star < 170; star++) {
        uint32_t x = random_below(&seed, SCREEN_WIDTH);
        uint32_t y = random_below(&seed, lowest);
        uint32_t colour = mix(0xffffff, FRAME_BUFFER[y * SCREEN_WIDTH + x], y * OPAQUE / lowest);
        struct point place = {x, y};
        draw_line(place, place, (struct pen){0.4f + random_below(&seed, 20) / 10.0f, colour});
    }
}

static void draw_sun(void)
{
    for (int y = -GLOW_RADIUS; y < SUN_RADIUS; y++) {
        uint32_t face = mix(0xfff6c8, 0xffa040, y < -SUN_RADIUS ? 0 : (y + SUN_RADIUS) * OPAQUE / (2 * SUN_RADIUS));
        for (int x = -GLOW_RADIUS; x < GLOW_RADIUS; x++) {
            float distance = __builtin_sqrtf(x * x + y * y);
            float glow = 1 - distance / GLOW_RADIUS;
            blend_pixel(CENTRE + x, SUN_Y + y, 0xffc070, 1.5f * glow * glow * glow);
            blend_pixel(CENTRE + x, SUN_Y + y, face, SUN_RADIUS - distance);
        }
    }
}

/* Close to a sine, from two parabolas. Its period is 1. */
static float wave(float turns)
{
    float part = 2 * (turns - (int)turns) - 1;
    return 4 * part * (1 - __builtin_fabsf(part));
}

static void draw_ridge(const struct ridge *ridge)
{
    const int depth = 110;
    for (int x = 0; x < SCREEN_WIDTH; x++) {
        float turns = x / ridge->wavelength + ridge->phase;
        float top = ridge->height + ridge->swell * (wave(turns) + 0.35f * wave(2.7f * turns));
        int crest = top;
        blend_pixel(x, crest, ridge->crest, 1 - (top - crest));
        for (int y = crest + 1; y < SCREEN_HEIGHT; y++) {
            uint32_t mist = y - crest < depth ? (y - crest) * OPAQUE / depth : OPAQUE;
            FRAME_BUFFER[y * SCREEN_WIDTH + x] = mix(ridge->crest, ridge->foot, mist);
        }
    }
}

void draw_scene(void)
{
    draw_sky();
    draw_stars();
    draw_sun();
    for (uint32_t n = 0; n < COUNT(ridges); n++) draw_ridge(&ridges[n]);
    draw_centred_text("Sunboard", (struct point){CENTRE, 200}, 104, (struct pen){12, 0xfff4e0});
    draw_centred_text("An Allwinner A20 on your desktop", (struct point){CENTRE, 270}, 22, (struct pen){2.4f, 0xffd9b8});
    draw_centred_text("Touch the screen to paint. Type help in the console.", (struct point){CENTRE, 692}, 17,
                      (struct pen){1.8f, 0xc9b6e4});
}
