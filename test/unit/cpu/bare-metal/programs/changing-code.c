/* Code that changes after it has been compiled, and translations that change under it. */
#include "tables.h"

#define MOV_R0(value) (0xe3a00000 | (value))
#define SYNCHRONISE "dsb;" MCR(ICIALLU) "dsb; isb;"
enum { RETURN = 0xe12fff1e, BRANCH_TO_NEXT_PAGE = 0xea0003fe };
/* A device that stores the word written to it at the address written before. */
enum { DMA_ADDRESS = 0x0a000080, DMA_WORD = 0x0a000084 };

static void write_function(u32 address, u32 result) {
  WORD(address) = MOV_R0(result);
  WORD(address + 4) = RETURN;
}

/* Calls it for several turns, so that it is compiled. */
static u32 call(u32 address) {
  r[1] = address;
  return status(ARM(SVC, SYNCHRONISE "mov r2, #400; 1: blx r1; subs r2, #1; bne 1b")) ?: r[0];
}

CASE(rewritten) {
  use_short_tables();
  write_function(FRAME(0), 1);
  check("before", call(FRAME(0)), 1);
  r[0] = MOV_R0(2);
  store(SVC, FRAME(0));
  check("by STR", call(FRAME(0)), 2);
  ARM(SVC, "mov r0, #3; strb r0, [r1]");
  check("by STRB", call(FRAME(0)), 3);
  enable_float();
  ARM(SVC, "vmov.i8 d0, #4; vst1.8 {d0[0]}, [r1]");
  check("by VST1", call(FRAME(0)), 4);
  write_function(FRAME(1), 5);
  call(FRAME(1));
  r[3] = MOV_R0(6);
  ARM(SVC, "sub r1, #4; stm r1, {r2, r3}");
  check("by an STM from the page before", call(FRAME(1)), 6);
}

CASE(written_before_it_was_code) {
  use_short_tables();
  write_function(FRAME(2), 0);
  r[1] = FRAME(2);
  ARM(SVC, "mov r4, #0; mov r3, #9\n"
           "1: strb r3, [r1];" SYNCHRONISE "mov r2, #100; 2: blx r1; subs r2, #1; bne 2b\n"
           "add r4, r0; subs r3, #1; bne 1b");
  check("each version ran", r[4], 45);
}

CASE(rewrites_its_own_loop) {
  r[4] = 0;
  ARM(SVC, "mov r3, #20; adr r1, 2f\n"
           "1: mov r2, #200; 3: subs r2, #1; bne 3b\n"
           "strb r3, [r1];" SYNCHRONISE "2: add r4, #0; subs r3, #1; bne 1b");
  check("each version ran", r[4], 210);
}

CASE(written_by_dma) {
  write_function(FRAME(3), 1);
  call(FRAME(3));
  WORD(DMA_ADDRESS) = FRAME(3);
  WORD(DMA_WORD) = MOV_R0(2);
  check("after", call(FRAME(3)), 2);
}

static void rewrite(void) {
  write_function(FRAME(4), 2);
}

CASE(written_by_the_other_core) {
  write_function(FRAME(4), 1);
  check("before", call(FRAME(4)), 1);
  on_other_core(rewrite);
  check("after", call(FRAME(4)), 2);
}

CASE(one_page_at_two_addresses) {
  use_short_tables();
  map_short(0, FRAME(5) | SMALL(FULL));
  map_short(7, FRAME(5) | SMALL(FULL));
  write_function(FRAME(5), 0);
  WORD(FRAME(5)) = 0xe1a0000f; /* mov r0, pc */
  check("PC at the first", call(PAGE(0)), PAGE(0) + 8);
  check("PC at the second", call(PAGE(7)), PAGE(7) + 8);
  r[0] = MOV_R0(1);
  store(SVC, PAGE(7));
  check("written through the other", call(PAGE(0)), 1);
}

CASE(branch_to_a_remapped_page) {
  use_short_tables();
  WORD(FRAME(6)) = BRANCH_TO_NEXT_PAGE;
  write_function(FRAME(7), 1);
  write_function(FRAME(8), 2);
  map_short(0, FRAME(6) | SMALL(FULL));
  map_short(1, FRAME(7) | SMALL(FULL));
  check("before", call(PAGE(0)), 1);
  map_short(1, FRAME(8) | SMALL(FULL));
  check("moved", call(PAGE(0)), 2);
  map_short(1, FRAME(8) | SMALL(FULL) | SMALL_XN);
  check("no longer executable", call(PAGE(0)), 0x0f);
}
