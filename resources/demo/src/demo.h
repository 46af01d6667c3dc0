/* The program on top of the drivers. */
#pragma once
#include "a20.h"

/* canvas.c. Colours are 0xRRGGBB, points are in pixels, and whatever falls off the screen is clipped. */
struct point {
    float x, y;
};
struct pen {
    float width;
    uint32_t colour;
};
#define OPAQUE 256
/* From all of `from` at 0 to all of `to` at OPAQUE. */
uint32_t mix(uint32_t from, uint32_t to, uint32_t amount);
void blend_pixel(int x, int y, uint32_t colour, float opacity);
/* A smooth line with round ends; a dot if the ends are the same. */
void draw_line(struct point from, struct point to, struct pen pen);

/* font.c. `size` is the height of a capital. */
void draw_centred_text(const char *text, struct point baseline_centre, float size, struct pen pen);

/* scene.c */
void draw_scene(void);

/* shell.c */
void shell_start(void);
void shell_take(char byte);
/* Between these two, whole lines can be printed without disturbing the one being typed. */
void shell_suspend(void);
void shell_resume(void);

/* main.c */
_Noreturn void halt(const char *reason);
