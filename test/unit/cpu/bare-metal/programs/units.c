/* The generic timers, access to VFP and NEON, and the ID, debug and performance registers. */
#include "tables.h"

enum { ENABLE = 1, MASKED = 2, FIRED = 4, FAR_OFF = 0x7fffffff };
enum { HYP_TIMER = 1 << 26, VIRTUAL_TIMER = 1 << 27, SECURE_TIMER = 1 << 29, PHYSICAL_TIMER = 1 << 30 };

#define LINES_WHEN_DUE(timer)                       \
  ({                                                \
    set(timer##_TVAL, 50);                          \
    set(timer##_CTL, ENABLE);                       \
    while (!(get(timer##_CTL) & FIRED)) continue;   \
    u32 lines = WORD(GICD_PENDING);                 \
    set(timer##_CTL, 0);                            \
    lines;                                          \
  })

CASE(timer_interrupts) {
  check("physical", LINES_WHEN_DUE(CNTP), PHYSICAL_TIMER);
  check("virtual", LINES_WHEN_DUE(CNTV), VIRTUAL_TIMER);
  check("Hyp", LINES_WHEN_DUE(CNTHP), HYP_TIMER);
  set(SCR, 0);
  check("Secure", LINES_WHEN_DUE(CNTP), SECURE_TIMER);
}

CASE(timer_values) {
  set(CNTV_TVAL, FAR_OFF);
  set(CNTV_CTL, ENABLE);
  check("not yet due", get(CNTV_CTL), ENABLE);
  check("TVAL counts down", get(CNTV_TVAL) >> 28, 7);
  set(CNTV_TVAL, -1);
  check("TVAL is signed", get(CNTV_CTL), ENABLE | FIRED);
  set(CNTV_CTL, ENABLE | MASKED);
  check("masked, it shows", get(CNTV_CTL), ENABLE | MASKED | FIRED);
  check("but does not interrupt", WORD(GICD_PENDING), 0);
  set64(CNTV_CVAL, 1ull << 63);
  check("CVAL is unsigned", get(CNTV_CTL), ENABLE | MASKED);
  set64(CNTVOFF, -(5ull << 40));
  check("CNTVOFF moves the virtual count", get64(CNTVCT) >> 40, 5);
  check("and not the physical", get64(CNTPCT) >> 40, 0);
  set64(CNTVOFF, 1ull << 63);
  check("and can make a timer due", get(CNTV_CTL), ENABLE | MASKED | FIRED);
}

/* A digit for each that User mode can read: the physical and virtual counts, then their timers. */
static u32 open_to_user(u32 cntkctl) {
  set(CNTKCTL, cntkctl);
  return !ARM(USR, MRRC(CNTPCT)) << 12 | !ARM(USR, MRRC(CNTVCT)) << 8 | !ARM(USR, MRC(CNTP_CTL)) << 4 |
         !ARM(USR, MRC(CNTV_CTL));
}

CASE(timer_access) {
  check("closed", open_to_user(0), 0x0000);
  check("CNTFRQ, closed", ARM(USR, MRC(CNTFRQ)), UNDEFINED);
  check("PL0PTEN", open_to_user(1 << 9), 0x0010);
  check("PL0VTEN", open_to_user(1 << 8), 0x0001);
  check("PL0PCTEN", open_to_user(1), 0x1000);
  check("PL0VCTEN", open_to_user(2), 0x0100);
  check("CNTFRQ, open", ARM(USR, MRC(CNTFRQ)), FINISHED);
  check("CNTVOFF is Hyp mode's", ARM(SVC, MRRC(CNTVOFF)), UNDEFINED);
}

#define VFP "vadd.f32 s0, s0, s0"
#define NEON "vadd.i32 d0, d0, d0"
enum { CP10_AND_11 = 3 << 10, NO_NEON = 1 << 15, HCPTR_ONES = 0x33ff };

CASE(cpacr) {
  enable_float();
  check("open", ARM(USR, VFP ";" NEON), FINISHED);
  set(CPACR, 5 << 20);
  check("privileged only", ARM(SVC, VFP), FINISHED);
  check("so not User mode", ARM(USR, VFP), UNDEFINED);
  r[0] = 0;
  check("closed in mid-run", ARM(SVC, VFP ";" MCR(CPACR) "isb;" VFP) == UNDEFINED ? taken.link : 0, 16);
  check("Hyp mode ignores it", ARM(HYP, VFP), FINISHED);
  set(CPACR, 1u << 31 | 15 << 20);
  check("ASEDIS spares VFP", ARM(SVC, VFP), FINISHED);
  check("ASEDIS", ARM(SVC, NEON), UNDEFINED);
}

CASE(fpexc) {
  enable_float();
  check("not for User mode", ARM(USR, "vmrs r0, fpexc"), UNDEFINED);
  check("off", ARM(SVC, "mov r0, #0; vmsr fpexc, r0;" VFP), UNDEFINED);
  check("FPSCR goes with it", ARM(SVC, "vmrs r0, fpscr"), UNDEFINED);
  check("MVFR0 stays", ARM(SVC, "vmrs r0, mvfr0") ?: r[0], 0x10110222);
  check("MVFR1", ARM(SVC, "vmrs r0, mvfr1") ?: r[0], 0x11111111);
}

CASE(nsacr) {
  enable_float();
  set(NSACR, CP10_AND_11 | NO_NEON);
  check("NSASEDIS", ARM(SVC, NEON), UNDEFINED);
  check("shows in CPACR", ARM(SVC, MRC(CPACR)) ?: r[0], 1u << 31 | 15 << 20);
  set(NSACR, 0);
  check("closed", ARM(SVC, VFP), UNDEFINED);
  check("to Hyp mode too", ARM(HYP, VFP), HYP_UNDEFINED);
  check("CPACR reads as closed", ARM(SVC, MRC(CPACR)) ?: r[0], 0);
  check("HCPTR reads as trapping", ARM(HYP, MRC(HCPTR)) ?: r[0] & CP10_AND_11, CP10_AND_11);
  set(SCR, 0);
  check("the Secure state is not bound", ARM(SVC, VFP), FINISHED);
}

CASE(hcptr) {
  enable_float();
  set(HCPTR, HCPTR_ONES | CP10_AND_11);
  check("VFP", ARM(USR, VFP) == HYP_TRAP ? get(HSR) : 0, 0x1fe0000a);
  check("in Hyp mode", ARM(HYP, VFP), HYP_UNDEFINED);
  set(CPACR, 0);
  check("CPACR comes first", ARM(SVC, VFP), UNDEFINED);
  set(CPACR, 15 << 20);
  set(HCPTR, HCPTR_ONES | NO_NEON);
  check("TASE spares VFP", ARM(SVC, VFP), FINISHED);
  check("TASE", ARM(SVC, NEON) == HYP_TRAP ? get(HSR) & ~15 : 0, 0x1fe00020);
  set(HCPTR, HCPTR_ONES | 1u << 31);
  check("TCPAC", ARM(SVC, MRC(CPACR)), HYP_TRAP);
}

static u32 cache_size(u32 selector) {
  set(CSSELR, selector);
  u32 id = get(CCSIDR);
  return (16 << (id & 7)) * ((id >> 3 & 0x3ff) + 1) * ((id >> 13 & 0x7fff) + 1);
}

CASE(identification) {
  check("MIDR", get(MIDR), 0x410fc074);
  check("CTR", get(CTR), 0x84448003);
  check("ID_PFR0", get(ID_PFR0), 0x00001131);
  check("ID_PFR1", get(ID_PFR1), 0x00011011);
  check("ID_DFR0", get(ID_DFR0), 0x02010555);
  check("ID_MMFR0", get(ID_MMFR0), 0x10101105);
  check("ID_MMFR3", get(ID_MMFR3), 0x02102211);
  check("ID_ISAR0", get(ID_ISAR0), 0x02101110);
  check("ID_ISAR4", get(ID_ISAR4), 0x10011142);
  check("reserved", get(ID_RESERVED), 0);
  check("CLIDR", get(CLIDR), 0x0a200023);
  check("data cache", cache_size(0), 32 << 10);
  check("instruction cache", cache_size(1), 32 << 10);
  check("level 2 cache", cache_size(2), 256 << 10);
  check("cores in L2CTLR", get(L2CTLR) >> 24 & 3, 1);
  check("not writable", ARM(SVC, MCR(CTR)), UNDEFINED);
}

CASE(from_user_mode) {
  check("MIDR", ARM(USR, MRC(MIDR)), UNDEFINED);
  check("cache maintenance", ARM(USR, MCR(ICIALLU)), UNDEFINED);
  check("the CP15 barrier", ARM(USR, MCR(CP15DMB)), FINISHED);
  check("TPIDRURW", ARM(USR, MCR(TPIDRURW)), FINISHED);
  check("reading TPIDRURO", ARM(USR, MRC(TPIDRURO)), FINISHED);
  check("writing TPIDRURO", ARM(USR, MCR(TPIDRURO)), UNDEFINED);
  check("TPIDRPRW", ARM(USR, MRC(TPIDRPRW)), UNDEFINED);
  set(TPIDRURW, 0xa0000000);
  ARM(USR, "mrc p15, 0, APSR_nzcv, c13, c0, 2");
  check("MRC to the flags", taken.spsr, 0xa0000000 | USR);
}

CASE(debug) {
  check("DBGDIDR", get(DBGDIDR), 0x3515f004);
  set(DBGOSLAR, 0xc5acce55);
  check("locked", get(DBGOSLSR), 0xa);
  set(DBGOSLAR, 0);
  check("unlocked", get(DBGOSLSR), 0x8);
  set(DBGBVR5, 0x1230);
  set(DBGWVR3, 0x4560);
  check("the last breakpoint", get(DBGBVR5), 0x1230);
  check("the last watchpoint", get(DBGWVR3), 0x4560);
  check("no more", ARM(SVC, MRC(DBGBVR6)), UNDEFINED);
}

CASE(performance) {
  enum { SOFTWARE = 0x00, INSTRUCTIONS = 0x08, CYCLES = 1u << 31, RESET_AND_ENABLE = 7 };
  check("PMCR", get(PMCR) >> 11, 0x41072000 >> 11);
  set(PMSELR, 1);
  set(PMXEVTYPER, SOFTWARE);
  set(PMCR, RESET_AND_ENABLE);
  set(PMCNTENSET, ~0);
  check("four counters and the cycles", get(PMCNTENSET), CYCLES | 15);
  set(PMXEVCNTR, -1);
  ARM(SVC, "mov r0, #2;" MCR(PMSWINC) MCR(PMSWINC));
  check("software increments", get(PMXEVCNTR), 1);
  check("overflow", get(PMOVSR), 2);
  set(PMOVSR, 2);
  check("overflow cleared", get(PMOVSR), 0);
  set(PMXEVTYPER, INSTRUCTIONS);
  ARM(SVC, MRC(PMXEVCNTR) "mov r1, r0; mov r2, #100; 1: subs r2, #1; bne 1b;" MRC(PMXEVCNTR));
  check("instructions", r[0] - r[1], 203);
  set(PMCNTENCLR, ~0);
  u32 cycles = get(PMCCNTR);
  check("cycles were counted", cycles != 0, 1);
  check("and have stopped", get(PMCCNTR) - cycles, 0);
  set(PMUSERENR, 0);
  check("closed to User mode", ARM(USR, MRC(PMCCNTR)), UNDEFINED);
  set(PMUSERENR, 1);
  check("opened", ARM(USR, MRC(PMCCNTR)), FINISHED);
}
