/* All in SRAM, with the variables on pages that hold no code. */
ENTRY(header)
SECTIONS {
    .text 0 : { KEEP(*(.header)) *(.text* .rodata* .data*) . = ALIGN(512); }
    .bss 0x4000 (NOLOAD) : { *(.bss*) }
    loaded_bytes = SIZEOF(.text);
    stack_top = 0xc000;
}
