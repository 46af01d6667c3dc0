/* The GIC-400 interrupt controller (1.11), from the secure side, with every interrupt going to CPU0. */
#include "a20.h"

#define DISTRIBUTOR 0x01c81000
#define DISTRIBUTOR_CONTROL REGISTER(DISTRIBUTOR)
#define SET_ENABLE(id) REGISTER(DISTRIBUTOR + 0x100 + (id) / 32 * 4)
#define PRIORITY(id) (*(volatile uint8_t *)(DISTRIBUTOR + 0x400 + (id)))
#define TARGETS(id) (*(volatile uint8_t *)(DISTRIBUTOR + 0x800 + (id)))

#define CPU_INTERFACE(offset) REGISTER(0x01c82000 + (offset))
#define CPU_CONTROL CPU_INTERFACE(0x00)
#define PRIORITY_MASK CPU_INTERFACE(0x04)
#define ACKNOWLEDGE CPU_INTERFACE(0x0c)
#define END_OF_INTERRUPT CPU_INTERFACE(0x10)

static void (*handlers[160])(void);

static void enable_interrupts(void)
{
    __asm__ volatile("cpsie i; isb" ::: "memory");
}

static void disable_interrupts(void)
{
    __asm__ volatile("cpsid i" ::: "memory");
}

void gic_init(void)
{
    DISTRIBUTOR_CONTROL = 1;
    PRIORITY_MASK = 0xf0;
    CPU_CONTROL = 1;
    enable_interrupts();
}

void gic_attach(uint32_t id, void (*handler)(void))
{
    handlers[id] = handler;
    PRIORITY(id) = 0x80;
    TARGETS(id) = BIT(0);
    SET_ENABLE(id) = BIT(id % 32);
}

/* Called from start.S. */
void gic_dispatch(void)
{
    uint32_t acknowledged = ACKNOWLEDGE;
    uint32_t id = acknowledged & 0x3ff;
    if (id >= COUNT(handlers)) return; /* spurious */
    handlers[id]();
    END_OF_INTERRUPT = acknowledged;
}

/* WFI wakes for a masked interrupt too, so masking closes the gap between looking and falling asleep. */
void sleep_until(bool (*ready)(void))
{
    disable_interrupts();
    while (!ready()) {
        __asm__ volatile("dsb; wfi");
        enable_interrupts();
        disable_interrupts();
    }
    enable_interrupts();
}
