/* Both cores start here, and do their C in Monitor mode, from where every other mode can be set up and inspected. */
        .syntax unified
        .section .text.start, "ax"
        .global start, enter, arm_vectors, thumb_vectors, hyp_vectors
start:  cps     #0x16
        mrc     p15, 0, r0, c0, c0, 5
        and     r0, r0, #1
        ldr     sp, =stacks_top
        sub     sp, sp, r0, lsl #12
        adr     r1, monitor_vectors
        mcr     p15, 0, r1, c12, c0, 1
        b       main

/* enter(psr, address) leaves Monitor mode with r[] in the registers. The next exception to Monitor mode returns. */
enter:  push    {r4-r11, lr}
        msr     spsr_fsxc, r0
        mov     lr, r1
        ldr     r0, =r
        ldm     r0, {r0-r12}
        movs    pc, lr

        .balign 32
monitor_vectors:
        .irp    vector, 0, 4, 8, 12, 16, 20, 24, 28
        b       monitor_\vector
        .endr
        .irp    vector, 0, 4, 8, 12, 16, 20, 24, 28
monitor_\vector:
        push    {r0}
        mov     r0, #\vector
        b       caught
        .endr

caught: push    {r0, lr}
        ldr     lr, =r
        ldr     r0, [sp, #8]
        stm     lr, {r0-r12}
        pop     {r0, r1, r2}
        mrs     r2, spsr
        mrs     r3, cpsr
        pop     {r4-r11, lr}
        b       note_exception
        .ltorg

/* Every other vector is an SMC, so Monitor mode's LR tells which was taken, and its SPSR how. */
        .balign 4096
arm_vectors:
        .rept   8
        smc     #0
        .endr
hyp_vectors:
        .rept   8
        smc     #0
        .endr
        .thumb
thumb_vectors:
        .rept   8
        smc     #0
        .endr
