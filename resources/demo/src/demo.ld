/* All but the frame buffer lives in SRAM A1 and A2. */
MEMORY {
    program (rx) : ORIGIN = 0x0000, LENGTH = 24K /* as much as the boot ROM loads */
    variables (rw) : ORIGIN = 0x6000, LENGTH = 8K
}

ENTRY(header)

SECTIONS {
    .text : {
        KEEP(*(.header))
        *(.text* .rodata* .data*)
        . = ALIGN(512);
    } > program
    program_length = SIZEOF(.text);

    .bss (NOLOAD) : {
        bss_start = .;
        *(.bss*)
        . = ALIGN(8);
        bss_end = .;
        . += 512;
        irq_stack_top = .;
        . += 2K;
        stack_top = .;
    } > variables
}
