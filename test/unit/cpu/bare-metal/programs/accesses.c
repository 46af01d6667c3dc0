/* Alignment, page boundaries, and instructions that fault half way. */
#include "tables.h"

enum { MISALIGNED = 0x01, UNMAPPED = 0x07, EDGE = PAGE(1) };

/* The aligned accesses fill the TLB, so that compiled code has to notice the misalignment by itself. */
#define AT(offset, text) (r[1] = WINDOW + (offset), r[6] = WINDOW, status(ARM(USR, "ldr r7, [r6]; str r7, [r6];" text)))

static void map_first_page(u32 kind) {
  use_short_tables();
  enable_float();
  map_short(0, FRAME(0) | kind);
  WORD(FRAME(0)) = 0x44332211;
  WORD(FRAME(0) + 4) = 0x88776655;
}

CASE(normal_memory) {
  map_first_page(SMALL(FULL));
  check("LDR", AT(1, "ldr r0, [r1]") ?: r[0], 0x55443322);
  check("LDRH", AT(3, "ldrh r0, [r1]") ?: r[0], 0x5544);
  check("LDM", AT(2, "ldm r1, {r2, r3}"), MISALIGNED);
  check("DFAR", get(DFAR), WINDOW + 2);
  check("STM", AT(1, "stm r1, {r2, r3}"), WRITING | MISALIGNED);
  check("LDRD at a word", AT(4, "ldrd r2, r3, [r1]"), 0);
  check("LDRD", AT(2, "ldrd r2, r3, [r1]"), MISALIGNED);
  check("STRD", AT(2, "strd r2, r3, [r1]"), WRITING | MISALIGNED);
  check("VLDR at a word", AT(4, "vldr d0, [r1]"), 0);
  check("VLDR", AT(2, "vldr d0, [r1]"), MISALIGNED);
  check("VSTM", AT(2, "vstm r1, {s0, s1}"), WRITING | MISALIGNED);
}

CASE(exclusives) {
  map_first_page(SMALL(FULL));
  check("LDREXH", AT(1, "ldrexh r0, [r1]"), MISALIGNED);
  check("LDREX", AT(2, "ldrex r0, [r1]"), MISALIGNED);
  check("LDREXD at a word", AT(4, "ldrexd r2, r3, [r1]"), MISALIGNED);
}

CASE(neon_qualifiers) {
  map_first_page(SMALL(FULL));
  check("none", AT(1, "vld1.32 {d0}, [r1]"), 0);
  check("64", AT(4, "vld1.8 {d0}, [r1:64]"), MISALIGNED);
  check("128", AT(8, "vst1.8 {d0, d1}, [r1:128]"), WRITING | MISALIGNED);
  check("256", AT(16, "vld4.8 {d0-d3}, [r1:256]"), MISALIGNED);
  check("256, met", AT(32, "vld4.8 {d0-d3}, [r1:256]"), 0);
  check("one lane", AT(2, "vld1.32 {d0[1]}, [r1:32]"), MISALIGNED);
}

CASE(strict_alignment) {
  map_first_page(SMALL(FULL));
  set(SCTLR, get(SCTLR) | SCTLR_A);
  check("LDR", AT(2, "ldr r0, [r1]"), MISALIGNED);
  check("STRH", AT(1, "strh r0, [r1]"), WRITING | MISALIGNED);
  check("LDRB", AT(1, "ldrb r0, [r1]"), 0);
  check("LDRD at a word", AT(4, "ldrd r2, r3, [r1]"), 0);
  check("VLD1 of bytes", AT(1, "vld1.8 {d0}, [r1]"), 0);
  check("VLD1 of words", AT(2, "vld1.32 {d0}, [r1]"), MISALIGNED);
  check("before a translation fault", load(USR, PAGE(1) + 1), MISALIGNED);
}

CASE(device_memory) {
  check("with the MMU off", load(SVC, FRAME(0)) ?: load(SVC, FRAME(0) + 1), MISALIGNED);
  map_first_page(SMALL_DEVICE);
  check("aligned", AT(4, "ldr r0, [r1]") ?: r[0], 0x88776655);
  check("LDR", AT(1, "ldr r0, [r1]"), MISALIGNED);
  check("STRH", AT(1, "strh r0, [r1]"), WRITING | MISALIGNED);
}

CASE(big_endian_data) {
  map_first_page(SMALL(FULL));
  AT(0, "setend be; ldr r0, [r1]; ldrd r2, r3, [r1]; vldr d0, [r1]; vmov r4, r5, d0; setend le; ldr r8, [r1]");
  check("LDR", r[0], 0x11223344);
  check("LDRD", r[3], 0x55667788);
  check("VLDR", r[4], 0x55667788);
  check("little-endian again", r[8], 0x44332211);
}

/* Of r0, r2, [r1]. The assembler frowns on them. */
#define SWP ".inst 0xe1010092"
#define SWPB ".inst 0xe1410092"

CASE(swap) {
  map_first_page(SMALL(FULL));
  r[2] = 9;
  check("off at reset", AT(8, SWP), UNDEFINED);
  set(SCTLR, get(SCTLR) | SCTLR_SW);
  check("SWP loads", AT(0, SWP) ?: r[0], 0x44332211);
  check("SWP stores", WORD(FRAME(0)), 9);
  check("SWPB", AT(5, SWPB) ?: WORD(FRAME(0) + 4), 0x88770955);
}

/* The second page is not the first one's neighbour in RAM. */
static void map_second_page(u32 ap) {
  map_short(1, FRAME(5) | SMALL(ap));
}

CASE(data_across_pages) {
  map_first_page(SMALL(FULL));
  WORD(FRAME(1) - 4) = 0x44332211;
  WORD(FRAME(5)) = 0x88776655;
  check("second page absent", load(USR, EDGE - 2), UNMAPPED);
  check("DFAR", get(DFAR), EDGE);
  map_second_page(READ_ONLY);
  check("LDR", peek(USR, EDGE - 1), 0x77665544);
  check("LDRD", AT(0xffc, "ldrd r2, r3, [r1]") ?: r[3], 0x88776655);
  check("VLD1", AT(0xffd, "vld1.8 {d0}, [r1]; vmov r0, s0") ?: r[0], 0x55443322);
  check("second page read-only", store(USR, EDGE - 2), WRITING | 0x0f);
  check("and untouched", WORD(FRAME(5)), 0x88776655);
  map_second_page(FULL);
  r[0] = 0xddccbbaa;
  store(USR, EDGE - 2);
  check("STR, first page", WORD(FRAME(1) - 4), 0xbbaa2211);
  check("STR, second page", WORD(FRAME(5)), 0x8877ddcc);
}

CASE(instruction_across_pages) {
  map_first_page(SMALL(FULL));
  HALFWORD(FRAME(1) - 4) = 0x2101; /* movs r1, #1 */
  HALFWORD(FRAME(1) - 2) = 0xf240; /* movw r0, ... */
  WORD(FRAME(5)) = 0xdf000042;     /* ... #0x42; svc #0 */
  WORD(FRAME(6)) = 0xdf000043;
  check("second half absent", fetch(USR | T, EDGE - 4), UNMAPPED);
  check("IFAR", get(IFAR), EDGE);
  check("link", taken.link, 6);
  check("the one before has run", r[1], 1);
  map_second_page(FULL);
  resume(4);
  check("both halves", r[0], 0x42);
  map_short(1, FRAME(6) | SMALL(FULL));
  run(USR | T, EDGE - 4, 0);
  check("second half remapped", r[0], 0x43);
}

CASE(fault_in_ldm) {
  map_first_page(SMALL(FULL));
  WORD(FRAME(5)) = 7;
  check("status", AT(0xff8, "add r8, r1, #1; ldm r1!, {r2-r5}"), UNMAPPED);
  check("DFAR", get(DFAR), EDGE);
  check("base is kept", r[1], EDGE - 8);
  check("earlier work is kept", r[8], EDGE - 7);
  map_second_page(FULL);
  check("restarted", resume(8) ?: r[4], 7);
  check("written back once", r[1], EDGE + 8);
  map_short(1, 0);
  AT(0xff8, "ldm r1, {r0-r3}");
  check("base in the list is kept", r[1], EDGE - 8);
  AT(0xffc, "mov r2, r1; ldrd r2, r3, [r2]");
  check("base of LDRD is kept", r[2], EDGE - 4);
}

CASE(fault_in_stm) {
  map_first_page(SMALL(FULL));
  map_second_page(READ_ONLY);
  WORD(FRAME(5)) = 0;
  r[4] = 8;
  check("status", AT(0xff8, "stm r1!, {r2-r5}"), WRITING | 0x0f);
  check("DFAR", get(DFAR), EDGE);
  check("base is kept", r[1], EDGE - 8);
  check("nothing is stored there", WORD(FRAME(5)), 0);
  map_second_page(FULL);
  check("restarted", resume(8) ?: WORD(FRAME(5)), 8);
}

CASE(fault_in_vld) {
  map_first_page(SMALL(FULL));
  WORD(FRAME(5)) = 9;
  check("VLDM", AT(0xff0, "vldm r1!, {d0-d3}"), UNMAPPED);
  check("VLDM keeps its base", r[1], EDGE - 16);
  check("VLD2", AT(0xff0, "vld2.32 {d0-d3}, [r1]!; vmov r0, s2"), UNMAPPED);
  check("DFAR", get(DFAR), EDGE);
  check("VLD2 keeps its base", r[1], EDGE - 16);
  map_second_page(FULL);
  check("restarted", resume(8) ?: r[0], 9);
  check("written back once", r[1], EDGE + 16);
}

CASE(fault_in_it_block) {
  map_first_page(SMALL(FULL));
  WORD(FRAME(5)) = 10;
  r[1] = EDGE;
  r[2] = r[3] = 0;
  check("failed condition", THUMB(USR, "it eq; ldreq r0, [r1]"), FINISHED);
  THUMB(USR, "cmp r2, #0; ittet eq; addeq r2, #1; ldreq r0, [r1]; addne r3, #1; addeq r2, #2");
  check("link", taken.link, 6 + 8);
  check("SPSR has the flags and the load's IT state", taken.spsr, 0x60000000 | 0x04000800 | T | USR);
  map_second_page(FULL);
  check("restarted", resume(8) ?: r[0], 10);
  check("each of the rest ran once", r[2], 3);
  check("or not at all", r[3], 0);
}
