/* Hyp mode, its traps, and the interrupts that it routes and injects. */
#include "tables.h"

#define SYNDROME(class, details) ((u32)(class) << 26 | IL | (details))
#define ALWAYS (0x1e << 20)
#define MOVE(opc1, crn, crm, opc2, reads) (ALWAYS | (opc2) << 17 | (opc1) << 14 | (crn) << 10 | (crm) << 1 | (reads))
#define CP15(...) SYNDROME(0x03, MOVE(__VA_ARGS__))
#define CP14(...) SYNDROME(0x05, MOVE(__VA_ARGS__))

static u32 trap(enum outcome outcome) {
  return outcome == HYP_TRAP ? get(HSR) : outcome;
}

#define WITH(name, bits, text) ({ asm volatile("mcr " OPERANDS("%0", name) : : "r"(bits)); trap(ARM(SVC, text)); })

CASE(hypervisor_call) {
  set_banked(lr_usr, 7);
  check("syndrome", trap(ARM(SVC, "hvc #0x1234")), SYNDROME(0x12, 0x1234));
  check("ELR", taken.link, 4);
  check("CPSR", taken.cpsr, A | I | F | HYP);
  check("SPSR", taken.spsr, SVC);
  check("LR is User mode's, and is left alone", ARM(HYP, "mov r0, lr") ?: r[0], 7);
  check("from Hyp mode", ARM(HYP, "hvc #1"), HYP_CALL);
  check("not from User mode", ARM(USR, "hvc #0"), UNDEFINED);
  set(SCR, SCR_USUAL & ~SCR_HCE);
  check("nor without SCR.HCE", ARM(SVC, "hvc #0"), UNDEFINED);
  set(SCR, SCR_USUAL);
  set(HSCTLR, HSCTLR_RESET | SCTLR_TE | SCTLR_EE);
  set(HVBAR, thumb_vectors);
  ARM(SVC, "hvc #0");
  check("Thumb, big-endian entry", taken.cpsr, E | T | A | I | F | HYP);
}

CASE(in_hyp_mode) {
  check("undefined", ARM(HYP, "nop; udf #0"), HYP_UNDEFINED);
  check("its ELR", taken.link, 4);
  check("its class", get(HSR) >> 26, 0);
  check("SVC", THUMB(HYP, "svc #5"), HYP_CALL);
  check("its syndrome", get(HSR), 0x11 << 26 | 5);
  check("BKPT", ARM(HYP, "bkpt #0"), HYP_PREFETCH_ABORT);
  check("MOVS PC", ARM(HYP, "movs pc, lr"), HYP_UNDEFINED);
  ARM(HYP, "cps #0x13");
  check("CPS cannot leave", taken.spsr & MODE, HYP);
  r[0] = Z | SYS;
  ARM(HYP, "msr spsr_fsxc, r0; adr r1, 1f; msr elr_hyp, r1; eret; udf #0; 1:");
  check("ERET", taken.spsr, Z | SYS);
  ARM(HYP, "mov sp, #8; msr sp_svc, r0");
  check("its own SP", banked(sp_hyp), 8);
  check("a guest's SP", banked(sp_svc), Z | SYS);
  check("a guest cannot reach ELR", ARM(SVC, "mrs r0, elr_hyp"), UNDEFINED);
  check("nor HCR", ARM(SVC, MRC(HCR)), UNDEFINED);
}

CASE(instruction_traps) {
  check("WFI", WITH(HCR, HCR_TWI, "nop; wfi"), SYNDROME(0x01, ALWAYS));
  check("ELR", taken.link, 4);
  check("narrow WFI", trap(THUMB(USR, "wfi")), SYNDROME(0x01, ALWAYS) & ~IL);
  check("WFE", WITH(HCR, HCR_TWE, "wfe; wfe"), SYNDROME(0x01, ALWAYS | 1));
  check("SMC", WITH(HCR, HCR_TSC, "smc #0") >> 25, 0x13 << 1 | 1);
  check("returns to the SMC", taken.link, 0);
}

CASE(hcr_traps) {
  check("TID0", WITH(HCR, HCR_TID0, MRC(JIDR)), CP14(7, 0, 0, 0, 1));
  check("TID1", WITH(HCR, HCR_TID1, MRC(TLBTR)), CP15(0, 0, 0, 3, 1));
  check("TID2", WITH(HCR, HCR_TID2, MCR(CSSELR)), CP15(2, 0, 0, 0, 0));
  check("TID3", WITH(HCR, HCR_TID3, "mrc p15, 0, r9, c0, c1, 1"), CP15(0, 0, 1, 1, 1) | 9 << 5);
  enable_float();
  check("TID3, MVFR0", trap(ARM(SVC, "vmrs r0, mvfr0")), SYNDROME(0x08, MOVE(7, 7, 0, 0, 1)));
  check("TIDCP", WITH(HCR, HCR_TIDCP, MRC(L2CTLR)), CP15(1, 9, 0, 2, 1));
  check("TAC", WITH(HCR, HCR_TAC, MRC(ACTLR)), CP15(0, 1, 0, 1, 1));
  check("TSW", WITH(HCR, HCR_TSW, MCR(DCCSW)), CP15(0, 7, 10, 2, 0));
  check("TPC", WITH(HCR, HCR_TPC, MCR(DCCMVAC)), CP15(0, 7, 10, 1, 0));
  check("TPU", WITH(HCR, HCR_TPU, MCR(ICIALLU)), CP15(0, 7, 5, 0, 0));
  check("TTLB", WITH(HCR, HCR_TTLB, MCR(TLBIALL)), CP15(0, 8, 7, 0, 0));
  check("TVM", WITH(HCR, HCR_TVM, MCR(DACR)), CP15(0, 3, 0, 0, 0));
  check("TVM spares reads", trap(ARM(SVC, MRC(DACR))), FINISHED);
  check("TVM, 64 bits", trap(ARM(SVC, "mcrr p15, 1, r2, r3, c2")),
        SYNDROME(0x04, ALWAYS | 1 << 16 | 3 << 10 | 2 << 5 | 2 << 1));
  check("Hyp mode is not trapped", ARM(HYP, MCR(DACR)), FINISHED);
}

CASE(other_traps) {
  enum { TPMCR = 1 << 5, TPM = 1 << 6, TDE = 1 << 8, TDA = 1 << 9, TDOSA = 1 << 10, TDRA = 1 << 11, HPMN = 4 };
  check("HSTR", WITH(HSTR, 1 << 13, MRC(TPIDRPRW)), CP15(0, 13, 0, 4, 1));
  check("TPM", WITH(HDCR, HPMN | TPM, MRC(PMCCNTR)), CP15(0, 9, 13, 0, 1));
  check("TPMCR", WITH(HDCR, HPMN | TPMCR, MRC(PMCR)), CP15(0, 9, 12, 0, 1));
  check("TDA", WITH(HDCR, HPMN | TDA, MRC(DBGBVR5)), CP14(0, 0, 5, 4, 1));
  check("TDA spares the OS lock", trap(ARM(SVC, MRC(DBGOSLSR))), FINISHED);
  check("TDOSA", WITH(HDCR, HPMN | TDOSA, MRC(DBGOSLSR)), CP14(0, 1, 1, 4, 1));
  check("TDRA", WITH(HDCR, HPMN | TDRA, MRC(DBGDRAR)), CP14(0, 1, 0, 0, 1));
  check("TDRA, 64 bits", trap(ARM(SVC, "mrrc p14, 0, r0, r1, c1")), SYNDROME(0x0c, ALWAYS | 1 << 10 | 1 << 1 | 1));
  check("TDE", WITH(HDCR, HPMN | TDE | TDA | TDOSA | TDRA, "bkpt #0") & ~IL, 0x20u << 26 | 0x22);
  check("CNTHCTL, counter", WITH(CNTHCTL, 2, MRRC(CNTPCT)), SYNDROME(0x04, ALWAYS | 1 << 10 | 14 << 1 | 1));
  check("CNTHCTL, timer", WITH(CNTHCTL, 1, MRC(CNTP_CTL)), CP15(0, 14, 2, 1, 1));
}

CASE(general_exceptions) {
  set(HCR, HCR_TGE);
  check("SVC", trap(ARM(USR, "svc #3")), SYNDROME(0x11, 3));
  check("undefined", ARM(USR, "udf #0"), HYP_TRAP);
  r[1] = FRAME(0) + 1;
  check("alignment", status(ARM(USR, "ldm r1, {r2, r3}")), 0x24u << 26 | 0x21);
  raise(I);
  check("interrupts are not among them", ARM(USR | I, "isb"), FINISHED);
}

CASE(virtual_identity) {
  u32 midr = get(VPIDR), mpidr = get(VMPIDR);
  set(VPIDR, 0x1234);
  set(VMPIDR, 0x80000003);
  check("MIDR", ARM(SVC, MRC(MIDR)) ?: r[0], 0x1234);
  check("MPIDR", ARM(SVC, MRC(MPIDR)) ?: r[0], 0x80000003);
  check("Hyp mode sees the real one", ARM(HYP, MRC(MPIDR)) ?: r[0], 0x80000000);
  set(VPIDR, midr);
  set(VMPIDR, mpidr);
}

CASE(routed_interrupts) {
  raise(I);
  check("taken in Hyp mode without routing", ARM(HYP, "b ."), HYP_INTERRUPT);
  set(HCR, HCR_IMO | HCR_FMO);
  check("a guest cannot mask IRQ", ARM(SVC | I, "b ."), HYP_INTERRUPT);
  check("ELR", taken.link, 0);
  check("Hyp mode can", ARM(HYP | I, "isb"), FINISHED);
  raise(F);
  check("FIQ", ARM(SVC | F, "b ."), HYP_FAST_INTERRUPT);
}

CASE(virtual_interrupts) {
  set(HCR, HCR_VI);
  check("none without HCR.IMO", ARM(SVC, "isb"), FINISHED);
  set(HCR, HCR_VI | HCR_IMO);
  check("IRQ", ARM(SVC, "b ."), INTERRUPT);
  check("masked, it ends WFI and shows in ISR", ARM(SVC | I, "wfi;" MRC(ISR)) ?: r[0], I);
  check("never in Hyp mode", ARM(HYP, "isb"), FINISHED);
  set(HCR, HCR_VF | HCR_FMO);
  check("FIQ", ARM(SVC, "b ."), FAST_INTERRUPT);
  set(HCR, HCR_VA | HCR_AMO);
  check("abort, masked", ARM(SVC | A, "isb"), FINISHED);
  check("abort", status(ARM(SVC | A, "cpsie a; b .")), 0x406);
  check("its link", taken.link, 12);
  check("it is taken once", get(HCR), HCR_AMO);
}
