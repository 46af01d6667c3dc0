/* Sunboard's demo card: brings up an A20-OLinuXino-MICRO from nothing, then paints and takes commands. */
#include "demo.h"

#define BRUSH_WIDTH 16

void halt(const char *reason)
{
    print("\nHalted: ");
    print(reason);
    print("\n");
    for (;;) __asm__ volatile("cpsid i; wfi");
}

/* Each stroke takes the next colour. */
static void paint(struct touch touch)
{
    static const uint32_t colours[] = {0x4de1c1, 0xffe066, 0x6cb8ff, 0xff8fc7, 0xffffff};
    static uint32_t strokes;
    static struct point previous;

    struct point here = {touch.x * (SCREEN_WIDTH - 1.0f) / TOUCH_MAX, touch.y * (SCREEN_HEIGHT - 1.0f) / TOUCH_MAX};
    if (!touch.dragged) {
        previous = here;
        strokes++;
    }
    draw_line(previous, here, (struct pen){BRUSH_WIDTH, colours[(strokes - 1) % COUNT(colours)]});
    previous = here;
}

static void follow(struct touch touch)
{
    paint(touch);
    shell_suspend();
    print("touch ");
    print_number(touch.x);
    print(" ");
    print_number(touch.y);
    print("\n");
    shell_resume();
}

static bool has_input(void)
{
    return uart_has_input() || touch_has_input();
}

int main(void)
{
    timer_init();
    clocks_init();
    gic_init();
    uart_init();
    twi_init();
    if (axp209_raise_voltages()) clocks_set_cpu_mhz(912);
    if (!dram_init()) halt("the DRAM failed its training");

    draw_scene();
    display_init();
    touch_init();
    shell_start();

    for (;;) {
        sleep_until(has_input);
        if (touch_has_input()) follow(touch_read());
        if (uart_has_input()) shell_take(uart_read());
    }
}
