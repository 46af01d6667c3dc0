/*
 * A small font of strokes, which draws at any size and weight.
 *
 * A glyph is a path on a grid. A point is two hexadecimal digits: x, then y down from the top of a capital (0)
 * past the top of a small letter (3) and the baseline (9) to the foot of a descender (c). "M" and a point lifts
 * the pen to there, "L" and a point draws a line, "Q" and two points draws a curve, bent towards the first.
 */
#include "demo.h"

#define BASELINE 9
#define LETTER_GAP 2.3f
#define CURVE_PIECES 8

#define BOWL "M33Q6366Q6939Q0906Q0333"
#define ARCH "M03L09M06Q0333Q6366L69"

static const struct glyph {
    uint8_t width;
    const char *path;
} glyphs[128] = {
    [' '] = {2, ""},
    [','] = {1, "M19L0b"},
    ['.'] = {0, "M09L09"},
    ['0'] = {6, "M30Q6064L65Q6939Q0905L04Q0030"},
    ['2'] = {6, "M02Q1030Q6063Q6446L09L69"},
    ['A'] = {8, "M09L40L89M26L66"},
    ['S'] = {6, "M61Q5030Q0002Q0434Q6567Q6939Q1908"},
    ['T'] = {6, "M00L60M30L39"},
    ['a'] = {6, BOWL "M63L69"},
    ['b'] = {6, BOWL "M00L09"},
    ['c'] = {5, "M54Q4333Q0306Q0939Q4958"},
    ['d'] = {6, BOWL "M60L69"},
    ['e'] = {6, "M06L66Q6333Q0306Q0939Q4958"},
    ['f'] = {4, "M40Q1012L19M03L43"},
    ['g'] = {6, BOWL "M63L69Q6c3cQ2c1b"},
    ['h'] = {6, ARCH "M00L03"},
    ['i'] = {0, "M03L09M01L01"},
    ['j'] = {2, "M23L2aQ2c0cM21L21"},
    ['k'] = {5, "M00L09M53L07M26L59"},
    ['l'] = {0, "M00L09"},
    ['m'] = {8, "M03L09M05Q0323Q4345L49M45Q4363Q8385L89"},
    ['n'] = {6, ARCH},
    ['o'] = {6, BOWL},
    ['p'] = {6, BOWL "M03L0c"},
    ['q'] = {6, BOWL "M63L6c"},
    ['r'] = {3, "M03L09M06Q0333"},
    ['s'] = {4, "M43L23Q0304Q0526Q4748Q4929L09"},
    ['t'] = {4, "M11L17Q1949M03L43"},
    ['u'] = {6, "M03L06Q0939Q6966M63L69"},
    ['v'] = {6, "M03L39L63"},
    ['w'] = {8, "M03L29L44L69L83"},
    ['x'] = {5, "M03L59M53L09"},
    ['y'] = {6, "M03L39M63L39Q2c0c"},
    ['z'] = {5, "M03L53L09L59"},
};

struct grid {
    struct point origin;
    float step;
};

static int hexadecimal(char digit)
{
    return digit <= '9' ? digit - '0' : digit - 'a' + 10;
}

static struct point next_point(const char **path, struct grid grid)
{
    int x = hexadecimal(*(*path)++);
    int y = hexadecimal(*(*path)++);
    return (struct point){grid.origin.x + x * grid.step, grid.origin.y + y * grid.step};
}

static struct point between(struct point from, struct point to, float part)
{
    return (struct point){from.x + (to.x - from.x) * part, from.y + (to.y - from.y) * part};
}

static void draw_curve(struct point from, struct point towards, struct point to, struct pen pen)
{
    struct point previous = from;
    for (int piece = 1; piece <= CURVE_PIECES; piece++) {
        float part = (float)piece / CURVE_PIECES;
        struct point next = between(between(from, towards, part), between(towards, to, part), part);
        draw_line(previous, next, pen);
        previous = next;
    }
}

static void draw_path(const char *path, struct grid grid, struct pen pen)
{
    struct point here = grid.origin;
    while (*path) {
        char command = *path++;
        struct point first = next_point(&path, grid);
        struct point end = command == 'Q' ? next_point(&path, grid) : first;
        if (command == 'L') draw_line(here, end, pen);
        if (command == 'Q') draw_curve(here, first, end, pen);
        here = end;
    }
}

static const struct glyph *glyph_of(uint8_t character)
{
    return &glyphs[character < COUNT(glyphs) && glyphs[character].path ? character : ' '];
}

void draw_centred_text(const char *text, struct point baseline_centre, float size, struct pen pen)
{
    float width = -LETTER_GAP;
    for (const char *character = text; *character; character++) width += glyph_of(*character)->width + LETTER_GAP;

    float step = size / BASELINE;
    struct grid grid = {{baseline_centre.x - width * step / 2, baseline_centre.y - size}, step};
    for (; *text; text++) {
        draw_path(glyph_of(*text)->path, grid, pen);
        grid.origin.x += (glyph_of(*text)->width + LETTER_GAP) * step;
    }
}
