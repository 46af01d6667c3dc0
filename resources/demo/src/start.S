/* The boot ROM copies this program from 8 KiB into the card to address 0, in SRAM, and jumps there with the MMU off. */
    .syntax unified
    .arm

    .equ MODE_IRQ, 0x12
    .equ MODE_SVC, 0x13

    .section .header, "ax"
    .global header
header:
    b       start
    .ascii  "eGON.BT0"
    .word   0x5f0a6c39              /* stands in for the checksum while build.js computes it */
    .word   program_length
    .org    0x60                    /* the boot ROM writes into the rest of the header */

    .text
    .balign 32
vectors:
    .rept   6                       /* reset, undefined instruction, SVC, the two aborts, unused */
    b       fault
    .endr
    b       irq
    b       fault                   /* FIQ */

start:
    cpsid   if, #MODE_IRQ
    ldr     sp, =irq_stack_top
    cps     #MODE_SVC
    ldr     sp, =stack_top

    ldr     r0, =vectors
    mcr     p15, 0, r0, c12, c0, 0  /* VBAR */
    mrc     p15, 0, r0, c1, c0, 0   /* SCTLR */
    bic     r0, r0, #1 << 13        /* take exceptions at VBAR, not in the boot ROM */
    orr     r0, r0, #1 << 12        /* instruction cache on */
    mcr     p15, 0, r0, c1, c0, 0

    mov     r0, #0xf << 20
    mcr     p15, 0, r0, c1, c0, 2   /* CPACR: allow the floating-point unit */
    isb
    mov     r0, #1 << 30
    vmsr    fpexc, r0               /* and switch it on */
    mov     r0, #0
    vmsr    fpscr, r0

    ldr     r1, =bss_start
    ldr     r2, =bss_end
1:  cmp     r1, r2
    strlo   r0, [r1], #4
    blo     1b
    bl      main

fault:
    cps     #MODE_SVC
    ldr     r0, =fault_message
    bl      halt

/* Saves what a C function may change. Handlers do no floating-point arithmetic, so FPSCR needs no saving. */
irq:
    sub     lr, lr, #4
    push    {r0-r3, r12, lr}
    vpush   {d0-d7}
    bl      gic_dispatch
    vpop    {d0-d7}
    ldm     sp!, {r0-r3, r12, pc}^

    .section .rodata
fault_message:
    .asciz  "unexpected exception"
