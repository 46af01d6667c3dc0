/* The eGON header, then a call of main between the lines "begin" and "end". Variables are not cleared. */
    .section .header, "ax"
    .global header
header:
    b       1f
    .ascii  "eGON.BT0"
    .word   0x5f0a6c39, loaded_bytes    /* the checksum's seed */
    .org    0x60
1:  ldr     sp, =stack_top
    blx     run_main
2:  wfi
    b       2b
