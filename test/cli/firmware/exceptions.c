/* Takes each exception that Unicorn's engine delivers, and prints what the handler saw. */
#include "firmware.h"

#define GICD(offset) WORD_AT(0x01c81000 + (offset))
#define GICC(offset) WORD_AT(0x01c82000 + (offset))
#define TIMER(offset) WORD_AT(0x01c20c00 + (offset))
#define TIMER0_INTERRUPT 54
#define RAISE_SGI0 0x02000000
#define AS_FIQ 8

static volatile uint32_t link, saved_status, status, ticks;

void note(uint32_t lr, uint32_t spsr, uint32_t cpsr)
{
    link = lr;
    saved_status = spsr;
    status = cpsr;
}

void serve(void)
{
    uint32_t id = GICC(0x0c);
    if (id == TIMER0_INTERRUPT) {
        TIMER(0x04) = 1;
        ticks++;
    }
    GICC(0x10) = id;
}

__asm__(".pushsection .text; .arm; .balign 32\n"
        "vectors: b .; b trap; b trap; b .; b .; b .; b interrupt; b interrupt\n"
        ".macro enter\n"
        "    mov sp, #0x8000; push {r0-r3, r12, lr}; mov r0, lr; mrs r1, spsr; mrs r2, cpsr; blx note\n"
        ".endm\n"
        "trap: enter; pop {r0-r3, r12, lr}; movs pc, lr\n"
        "interrupt: enter; blx serve; pop {r0-r3, r12, lr}; subs pc, lr, #4\n"
        ".thumb; .popsection");

/* Runs code in which the label 1 marks a place; prints LR from there, then the mode, masks and state before and after. */
#define TAKE(name, code)                                                                                     \
    do {                                                                                                     \
        uint32_t place;                                                                                      \
        __asm__ volatile(code "; adr.w %0, 1b" : "=&r"(place) : "r"(&GICD(0xf00)), "r"(RAISE_SGI0) : "memory"); \
        show(name, (link - place) << 24 | (saved_status & 0x1ff) << 12 | (status & 0x1ff));                  \
    } while (0)
#define IN_ARM(code) ".balign 4; bx pc; nop; .arm;" code "; sub pc, pc, #3; .thumb"

/* Full of IT blocks, for interrupts to land in. */
static uint32_t collatz_steps(uint32_t below)
{
    uint32_t steps = 0;
    for (uint32_t start = 1; start < below; start++)
        for (uint32_t n = start; n != 1; steps++) n = n & 1 ? 3 * n + 1 : n / 2;
    return steps;
}

static void take_all(void)
{
    TAKE("svc-thumb", "1: svc 0");
    TAKE("svc-arm", IN_ARM("1: svc 0"));
    TAKE("undefined-thumb", "1: udf 0");
    TAKE("undefined-arm", IN_ARM("1: udf 0"));
    TAKE("undefined-after-hints", "sev; wfe; yield; 1: udf 0");

    GICD(0) = GICC(0) = 1;
    GICC(0x04) = 0xf0;
    GICD(0x100) = 1;
    TAKE("irq-when-unmasked", "str %2, [%1]; nop; cpsie i; 1: cpsid i");
    GICC(0) = 1 | AS_FIQ;
    TAKE("fiq-when-unmasked", "str %2, [%1]; cpsie f; 1: cpsid f");
    status = 0;
    __asm__ volatile("cpsie f; str %1, [%0]; dsb; isb; cpsid f" ::"r"(&GICD(0xf00)), "r"(RAISE_SGI0) : "memory");
    show("mode-entered-by-barrier", status & 0x1f);
    GICC(0) = 1;

    GICD(0x104) = 1 << (TIMER0_INTERRUPT - 32);
    GICD(0x834) = 1 << 16;
    ticks = 0;
    TIMER(0) = 1;
    TIMER(0x14) = 24000;
    TIMER(0x10) = 0x87; /* once, in a millisecond */
    TAKE("irq-after-sleep", "wfi; cpsie i; 1: cpsid i");
    show("ticks", ticks);

    TIMER(0x14) = 240;
    TIMER(0x10) = 0x07; /* every 10 microseconds */
    __asm__ volatile("cpsie i");
    show("interrupted-work", collatz_steps(1000));
    __asm__ volatile("cpsid i");
    show("was-interrupted", ticks > 10);
    TIMER(0x10) = 0;

    volatile uint16_t *code = (uint16_t *)0x7000;
    uint32_t digits = 0;
    for (int digit = 1; digit <= 3; digit++) {
        code[0] = 0x2000 | digit; /* movs r0, #digit */
        code[1] = 0x4770;         /* bx lr */
        __asm__ volatile("dsb; isb" ::: "memory");
        digits = digits << 4 | ((uint32_t (*)(void))0x7001)();
    }
    show("rewritten-code", digits);

    __asm__ volatile("cps #0x10");
    TAKE("svc-from-user", "1: svc 0");
    TAKE("privileged-from-user", IN_ARM("1: mrc p15, 0, %0, c1, c0, 0"));
}

/* The program runs in System mode, so that an SVC leaves its registers alone. */
int main(void)
{
    __asm__ volatile("ldr r0, =vectors; mcr p15, 0, r0, c12, c0, 0; mov r0, sp; mov r1, lr; cps #0x1f; mov sp, r0; mov lr, r1"
                     ::: "r0", "r1", "memory");
    take_all();
    return 0;
}
