/* Modes, and the ways into and out of the PL1 exceptions. */
#include "tables.h"

enum { FLAGS = 0xf80f0000, NOWHERE = 0x10000000 };

CASE(undefined_instruction) {
  check("vector", ARM(USR | FLAGS, "nop; udf #0"), UNDEFINED);
  check("link", taken.link, 8);
  check("CPSR", taken.cpsr, FLAGS | I | UND);
  check("SPSR", taken.spsr, FLAGS | USR);
  THUMB(USR, "udf #0");
  check("Thumb link", taken.link, 2);
  check("Thumb SPSR", taken.spsr, T | USR);
  THUMB(USR, "udf.w #0");
  check("wide Thumb link", taken.link, 2);
  check("absent coprocessor", ARM(SVC, "mrc p7, 0, r0, c0, c0, 0"), UNDEFINED);
}

CASE(supervisor_call) {
  check("vector", ARM(SYS | F, "svc #1"), SUPERVISOR_CALL);
  check("link", taken.link, 4);
  check("CPSR", taken.cpsr, I | F | SVC);
  check("failed condition", ARM(USR, "svceq #1"), FINISHED);
  THUMB(USR | Z, "ite eq; svceq #1; movne r0, #1");
  check("Thumb link", taken.link, 4);
  check("SPSR has the next IT state", taken.spsr, Z | 0x1800 | T | USR);
  check("CPSR has none", taken.cpsr, Z | I | SVC);
}

CASE(breakpoint) {
  check("vector", ARM(USR, "bkpt #0"), PREFETCH_ABORT);
  check("link", taken.link, 4);
  check("CPSR", taken.cpsr, A | I | ABT);
  check("IFSR", get(IFSR), 2);
  check("ignores its IT condition", THUMB(USR, "it eq; .inst.n 0xbe00"), PREFETCH_ABORT);
  check("Thumb link", taken.link, 6);
}

CASE(aborts) {
  use_short_tables();
  r[1] = NOWHERE;
  check("data vector", ARM(USR, "ldr r0, [r1]"), DATA_ABORT);
  check("data link", taken.link, 8);
  check("data CPSR", taken.cpsr, A | I | ABT);
  THUMB(USR, "ldr r0, [r1]");
  check("Thumb data link", taken.link, 8);
  check("prefetch vector", run(USR | T, NOWHERE + 2, 0), PREFETCH_ABORT);
  check("Thumb prefetch link", taken.link, 4);
  check("preloads never abort", ARM(USR, "pld [r1]; pldw [r1]; pli [r1]"), FINISHED);
}

CASE(interrupt) {
  raise(I);
  check("masked", ARM(SVC | I, "isb"), FINISHED);
  check("ISR", get(ISR), I);
  check("User mode cannot unmask it", ARM(USR | I, "cpsie i; isb"), FINISHED);
  check("vector", ARM(SVC, "b ."), INTERRUPT);
  check("link", taken.link, 4);
  check("CPSR", taken.cpsr, A | I | IRQ);
  THUMB(SVC | I, "cpsie i; b .");
  check("link after CPS in Thumb", taken.link, 6);
  ARM(SVC | I, "msr cpsr_c, #0x13; b .");
  check("link after MSR", taken.link, 8);
}

CASE(fast_interrupt) {
  raise(F);
  check("masked", ARM(SVC | F, "isb"), FINISHED);
  check("vector", ARM(SVC | I, "b ."), FAST_INTERRUPT);
  check("link", taken.link, 4);
  check("CPSR", taken.cpsr, A | I | F | FIQ);
}

CASE(entry_state) {
  ARM(USR, "setend be; udf #0");
  check("E is cleared", taken.cpsr, I | UND);
  check("and saved", taken.spsr, E | USR);
  set(SCTLR, SCTLR_RESET | SCTLR_EE);
  ARM(USR, "udf #0");
  check("big-endian", taken.cpsr, E | I | UND);
  set(SCTLR, SCTLR_RESET | SCTLR_TE);
  set(VBAR, thumb_vectors);
  ARM(USR, "udf #0");
  check("Thumb", taken.cpsr, T | I | UND);
  check("VBAR", taken.vector, (u32)thumb_vectors + 4);
}

CASE(high_vectors) {
  use_short_tables();
  short_first[0xfff] = (u32)short_pages | PAGE_TABLE;
  map_short(0xf0, (u32)arm_vectors | SMALL(READ_ONLY));
  set(SCTLR, get(SCTLR) | SCTLR_V);
  ARM(USR, "udf #0");
  check("vector", taken.vector, 0xffff0004);
  map_short(0xff, FRAME(0) | SMALL(FULL));
  WORD(FRAME(1) - 4) = 77;
  check("the last word of the address space", peek(USR, 0xfffffffc), 77);
}

CASE(banked_registers) {
  r[8] = 1;
  ARM(SYS, "mov sp, #2; mov lr, #3\n"
           "cps #0x11; mov r8, #4; mov sp, #5\n"
           "cps #0x12; mov sp, #6; mov r0, r8\n"
           "cps #0x17; mov sp, #7; cps #0x1b; mov sp, #8; cps #0x13; mov sp, #9\n"
           "cps #0x10; mov r1, sp; mov r2, lr");
  check("IRQ mode shares r8", r[0], 1);
  check("User mode shares System's SP", r[1], 2);
  check("and LR", r[2], 3);
  check("r8_fiq", banked(r8_fiq), 4);
  check("sp_fiq", banked(sp_fiq), 5);
  check("sp_irq", banked(sp_irq), 6);
  check("sp_abt", banked(sp_abt), 7);
  check("sp_und", banked(sp_und), 8);
  check("sp_svc", banked(sp_svc), 9);
  ARM(FIQ, "mrs r0, r8_usr; msr sp_irq, r8");
  check("MRS from FIQ mode", r[0], 1);
  check("MSR from FIQ mode", banked(sp_irq), 4);
}

CASE(changes_of_mode) {
  r[0] = FLAGS | A | I | F | SVC;
  ARM(USR, "msr cpsr_fsxc, r0; cps #0x13");
  check("User mode writes only the flags", taken.spsr, FLAGS | USR);
  ARM(SYS, "cps #0x16");
  check("Non-secure code cannot enter Monitor mode", taken.spsr & MODE, SYS);
  ARM(SYS, "cps #0x1a");
  check("nor Hyp mode", taken.spsr & MODE, SYS);
}

CASE(returns) {
  r[0] = FLAGS | F | USR;
  ARM(IRQ, "msr spsr_fsxc, r0; adr lr, 1f + 4; subs pc, lr, #4; udf #0; 1:");
  check("SUBS", taken.spsr, FLAGS | F | USR);
  THUMB(IRQ, "msr spsr_fsxc, r0; adr lr, 1f; eret; .balign 4; .arm; 1:");
  check("ERET from Thumb to ARM", taken.spsr, FLAGS | F | USR);
  r[1] = FRAME(0);
  ARM(ABT, "msr spsr_fsxc, r0; mov sp, r1; adr r2, 1f; stm sp, {r1, r2}; ldm sp!, {r3, pc}^; udf #0; 1:");
  check("LDM", taken.spsr, FLAGS | F | USR);
  check("LDM writes back the old mode's SP", banked(sp_abt), FRAME(0) + 8);
  set_banked(sp_und, FRAME(1));
  ARM(IRQ, "msr spsr_fsxc, r0; adr lr, 1f; srsdb sp!, #0x1b; cps #0x1b; mov r2, sp; rfeia sp!; udf #0; 1:");
  check("SRS moves the other mode's SP", r[2], FRAME(1) - 8);
  check("SRS stores SPSR", WORD(FRAME(1) - 4), FLAGS | F | USR);
  check("RFE", taken.spsr, FLAGS | F | USR);
  check("RFE writes back", banked(sp_und), FRAME(1));
}

CASE(user_register_transfers) {
  r[1] = FRAME(0);
  r[8] = 11;
  set_banked(sp_usr, 12);
  ARM(FIQ, "mov r8, #0; mov sp, #0; stm r1, {r8, sp}^; ldm r1, {r9, lr}^");
  check("STM r8", WORD(FRAME(0)), 11);
  check("STM SP", WORD(FRAME(0) + 4), 12);
  check("LDM r9", r[9], 11);
  check("LDM LR", banked(lr_usr), 12);
}
