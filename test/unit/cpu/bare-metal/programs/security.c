/* The security extensions. */
#include "tables.h"

CASE(secure_monitor_call) {
  check("vector", ARM(SVC, "smc #0"), MONITOR_CALL);
  check("link", taken.link, 4);
  check("CPSR", taken.cpsr, A | I | F | MON);
  check("SCR.NS is kept", get(SCR), SCR_USUAL);
  THUMB(SYS, "smc #0");
  check("Thumb link", taken.link, 4);
  check("Thumb SPSR", taken.spsr, T | SYS);
  check("from Hyp mode", ARM(HYP, "smc #0"), MONITOR_CALL);
  check("not from User mode", ARM(USR, "smc #0"), UNDEFINED);
}

CASE(exception_in_monitor_mode) {
  set(VBAR, thumb_vectors);
  check("vector", ARM(MON | A | I | F, "udf #0"), UNDEFINED);
  check("by the Secure VBAR", taken.vector, (u32)arm_vectors + 4);
  check("clears SCR.NS", get(SCR), SCR_USUAL & ~SCR_NS);
}

/* Writes 1 from the Secure state and 2 from the other, and reads both back, a digit each. */
#define BOTH_COPIES(...)                                                                \
  ({                                                                                    \
    set(SCR, 0);                                                                        \
    ARM(SVC, "mov r0, #1;" MCR(__VA_ARGS__));                                           \
    set(SCR, SCR_USUAL);                                                                \
    u32 non_secure = ARM(SVC, "mov r0, #2;" MCR(__VA_ARGS__)) ?: get(__VA_ARGS__);      \
    set(SCR, 0);                                                                        \
    ARM(SVC, MRC(__VA_ARGS__)) ?: r[0] << 4 | non_secure;                               \
  })

CASE(banked_cp15) {
  check("TTBR0", BOTH_COPIES(TTBR0), 0x12);
  check("TTBCR", BOTH_COPIES(TTBCR), 0x12);
  check("DACR", BOTH_COPIES(DACR), 0x12);
  check("DFAR", BOTH_COPIES(DFAR), 0x12);
  check("IFSR", BOTH_COPIES(IFSR), 0x12);
  check("CSSELR", BOTH_COPIES(CSSELR), 0x12);
  check("CONTEXTIDR", BOTH_COPIES(CONTEXTIDR), 0x12);
  check("TPIDRURW", BOTH_COPIES(TPIDRURW), 0x12);
  check("TPIDRURO", BOTH_COPIES(TPIDRURO), 0x12);
  check("TPIDRPRW", BOTH_COPIES(TPIDRPRW), 0x12);
  check("CNTKCTL is common", BOTH_COPIES(CNTKCTL), 0x22);
}

CASE(secure_only) {
  check("SCR", ARM(SVC, MRC(SCR)), UNDEFINED);
  check("SCR from Hyp mode", ARM(HYP, MRC(SCR)), HYP_UNDEFINED);
  check("MVBAR", ARM(SVC, MRC(MVBAR)), UNDEFINED);
  check("NSACR can be read", ARM(SVC, MRC(NSACR)) ?: r[0], 3 << 10);
  check("but not written", ARM(SVC, MCR(NSACR)), UNDEFINED);
  check("CNTFRQ likewise", ARM(SVC, MRC(CNTFRQ) MCR(CNTFRQ)), UNDEFINED);
  check("sp_mon", ARM(SVC, "mrs r0, sp_mon"), UNDEFINED);
  set(SCR, SCR_HCE);
  check("Secure code may enter Monitor mode", ARM(SVC, "cps #0x16; mrs r0, cpsr") ?: r[0] & MODE, MON);
  check("but has no HVC", ARM(SVC, "hvc #0"), UNDEFINED);
  check("nor Hyp's registers", ARM(SVC, MRC(HCR)), UNDEFINED);
}

CASE(fiq_to_monitor) {
  raise(F);
  set(SCR, SCR_USUAL | SCR_FIQ);
  check("vector", ARM(USR, "b ."), MONITOR_FAST_INTERRUPT);
  check("link", taken.link, 4);
  check("CPSR", taken.cpsr, A | I | F | MON);
  check("from Hyp mode", ARM(HYP, "b ."), MONITOR_FAST_INTERRUPT);
  check("SCR.FW lets it be masked", ARM(SVC | F, "isb"), FINISHED);
  set(HCR, HCR_FMO);
  check("unless HCR.FMO is set", ARM(SVC | F, "isb"), MONITOR_FAST_INTERRUPT);
  check("even in Hyp mode", ARM(HYP | F, "isb"), MONITOR_FAST_INTERRUPT);
  set(HCR, 0);
  set(SCR, SCR_NS | SCR_FIQ);
  check("without SCR.FW it cannot be", ARM(SVC | F, "isb"), MONITOR_FAST_INTERRUPT);
  set(SCR, SCR_FIQ);
  check("the Secure state can always mask it", ARM(SVC | F, "isb"), FINISHED);
}

CASE(irq_to_monitor) {
  raise(I);
  set(SCR, SCR_USUAL | SCR_IRQ);
  check("vector", ARM(SVC, "b ."), MONITOR_INTERRUPT);
  check("masked", ARM(SVC | I, "isb"), FINISHED);
  lower();
  ARM(SVC, "hvc #0");
  check("Hyp entry leaves it unmasked", taken.cpsr, A | F | HYP);
}

CASE(separate_translation) {
  enum { NON_SECURE_TABLE = 1 << 3 };
  WORD(FRAME(0)) = CALL;
  WORD(FRAME(1)) = 1;
  use_long_tables();
  put(&stage1.pages[0], FRAME(1) | LEAF);
  check("Non-secure", peek(SVC, WINDOW), 1);
  set(SCR, 0);
  use_short_tables();
  short_first[WINDOW >> 20] |= NON_SECURE_TABLE;
  map_short(0, FRAME(0) | SMALL(FULL));
  check("Secure", peek(SVC, WINDOW), CALL);
  check("fetch from Non-secure memory", fetch(SVC, WINDOW), 0);
  set(SCR, SCR_SIF);
  flush_tlbs();
  check("SCR.SIF forbids it", fetch(SVC, WINDOW), 0x0f);
  set(SCR, SCR_USUAL);
  check("Non-secure again", peek(SVC, WINDOW), 1);
}
