/* The drivers, one file each. Section numbers in them are those of the A20 User Manual. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define BIT(n) (1u << (n))
#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* The clock control unit (1.5), where each driver finds its block's clock. */
#define CCU(offset) REGISTER(0x01c20000 + (offset))
#define CCU_ENABLE BIT(31)
#define CCU_AHB_GATES0 CCU(0x60)
#define CCU_AHB_GATES1 CCU(0x64)
#define CCU_APB0_GATES CCU(0x68)
#define CCU_APB1_GATES CCU(0x6c)

void clocks_init(void);
void clocks_set_cpu_mhz(uint32_t mhz);

void timer_init(void);
void delay_us(uint32_t microseconds);
/* Waits up to a second for the bits of `mask` to read as `value`; false if they never do. */
bool await_bits(volatile uint32_t *reg, uint32_t mask, uint32_t value);
_Noreturn void watchdog_reboot(void);

#define PORT_B(n) (32 + (n))
void pin_set_function(uint32_t pin, uint32_t function);
void pin_pull_up(uint32_t pin);

void gic_init(void);
void gic_attach(uint32_t id, void (*handler)(void));
/* Sleeps until an interrupt handler has made `ready` true. */
void sleep_until(bool (*ready)(void));

void uart_init(void);
bool uart_has_input(void);
/* Call only when `uart_has_input`. */
char uart_read(void);
void uart_write(char byte);
void uart_flush(void);
void print(const char *text);
void print_number(uint32_t number);

void twi_init(void);
bool twi_write_register(uint8_t device, uint8_t reg, uint8_t value);

/* Both are false if the AXP209 does not answer. */
bool axp209_raise_voltages(void);
bool axp209_power_off(void);

#define DRAM_BASE 0x40000000
bool dram_init(void);

#define SCREEN_WIDTH 1280
#define SCREEN_HEIGHT 720
/* One 0x00RRGGBB word a pixel. */
#define FRAME_BUFFER ((uint32_t *)DRAM_BASE)
void display_init(void);

#define TOUCH_MAX 4095
struct touch {
    uint32_t x, y;
    /* False for the first point after the panel is pressed. */
    bool dragged;
};
void touch_init(void);
bool touch_has_input(void);
/* Call only when `touch_has_input`. */
struct touch touch_read(void);
