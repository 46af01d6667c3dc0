/* Delays from timer 0, and the watchdog (1.9). */
#include "a20.h"

#define TIMER(offset) REGISTER(0x01c20c00 + (offset))
#define TIMER0_CONTROL TIMER(0x10)
#define TIMER0_INTERVAL TIMER(0x14)
#define TIMER0_VALUE TIMER(0x18)
#define WATCHDOG_CONTROL TIMER(0x90)
#define WATCHDOG_MODE TIMER(0x94)

#define TICKS_PER_US 24

void timer_init(void)
{
    TIMER0_INTERVAL = UINT32_MAX;
    TIMER0_CONTROL = 1 << 2 | BIT(1) | BIT(0); /* count down at 24 MHz, reload, start */
}

static uint32_t microseconds_since(uint32_t start)
{
    return (start - TIMER0_VALUE) / TICKS_PER_US;
}

void delay_us(uint32_t microseconds)
{
    uint32_t start = TIMER0_VALUE;
    while (microseconds_since(start) < microseconds) {}
}

bool await_bits(volatile uint32_t *reg, uint32_t mask, uint32_t value)
{
    uint32_t start = TIMER0_VALUE;
    while ((*reg & mask) != value) {
        if (microseconds_since(start) > 1000000) return false;
    }
    return true;
}

void watchdog_reboot(void)
{
    WATCHDOG_MODE = BIT(1) | BIT(0);        /* reset the chip after the shortest interval, half a second */
    WATCHDOG_CONTROL = 0xa57 << 1 | BIT(0); /* counting from now */
    for (;;) __asm__ volatile("wfi");
}
