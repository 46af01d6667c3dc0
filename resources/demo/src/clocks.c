/* The processor's and the buses' clocks (1.5). */
#include "a20.h"

#define PLL1 CCU(0x00)
#define PLL6 CCU(0x28)
#define CPU_CLOCK CCU(0x54)
#define APB1_CLOCK CCU(0x58)

#define PLL_ANALOG_DEFAULTS 0x21000000
#define PLL_LOCK_US 500
#define CPU_FROM_OSCILLATOR (1 << 16)
#define CPU_FROM_PLL1 (2 << 16)
/* AXI is a third of the processor's clock, AHB half of that, APB0 half again. */
#define BUS_DIVIDERS (2 << 0 | 1 << 4 | 1 << 8)

/* Any multiple of 48 MHz. The processor runs from the oscillator while its PLL settles. */
void clocks_set_cpu_mhz(uint32_t mhz)
{
    CPU_CLOCK = CPU_FROM_OSCILLATOR | BUS_DIVIDERS;
    delay_us(1);
    PLL1 = CCU_ENABLE | PLL_ANALOG_DEFAULTS | 2 << 13 | mhz / 48 << 8 | 1 << 4; /* 24 MHz * N * 2 */
    delay_us(PLL_LOCK_US);
    CPU_CLOCK = CPU_FROM_PLL1 | BUS_DIVIDERS;
}

void clocks_init(void)
{
    clocks_set_cpu_mhz(384); /* safe at the voltage that the board starts with */
    PLL6 = CCU_ENABLE | PLL_ANALOG_DEFAULTS | 0x8000 | 25 << 8 | 1 << 4 | 1; /* 600 MHz, for the memory bus */
    APB1_CLOCK = 0; /* UARTs and TWIs run from the 24 MHz oscillator */
}
