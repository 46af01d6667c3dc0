/* The port controller (1.19). */
#include "a20.h"

#define PORT(pin, offset) REGISTER(0x01c20800 + (pin) / 32 * 0x24 + (offset))
#define PORT_CONTROLLER_GATE BIT(5)

/* Sets one pin's field in the run of registers that starts at `offset`. */
static void set_field(uint32_t pin, uint32_t offset, uint32_t width, uint32_t value)
{
    uint32_t position = pin % 32 * width;
    uint32_t shift = position % 32;
    volatile uint32_t *reg = &PORT(pin, offset + position / 32 * 4);
    CCU_APB0_GATES |= PORT_CONTROLLER_GATE;
    *reg = (*reg & ~((BIT(width) - 1) << shift)) | value << shift;
}

void pin_set_function(uint32_t pin, uint32_t function)
{
    set_field(pin, 0x00, 4, function);
}

void pin_pull_up(uint32_t pin)
{
    set_field(pin, 0x1c, 2, 1);
}
