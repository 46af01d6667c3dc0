/* One megabyte holds the whole image. QEMU keeps its device tree below it. */
ENTRY(start)
SECTIONS
{
  . = 0x40100000;
  .text : { *(.text.start) *(.text*) *(.rodata*) }
  .cases : ALIGN(4) { first_case = .; KEEP(*(.cases)) end_of_cases = .; }
  .snippets : ALIGN(4096) { *(.snippets) }
  .data : ALIGN(4096) { *(.data*) *(.bss*) }
  . = ALIGN(8) + 2 * 4096;
  stacks_top = .;
}
