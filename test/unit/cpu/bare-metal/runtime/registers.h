/* The system registers, and how C and snippets reach them. */
#pragma once

#define OPERANDS(t, cp, opc1, crn, crm, opc2) #cp ", " #opc1 ", " t ", " #crn ", " #crm ", " #opc2 "\n"
#define OPERANDS_64(t, cp, opc1, crm) #cp ", " #opc1 ", " t ", " #crm "\n"

#define get(...) ({ u32 value_; asm volatile("mrc " OPERANDS("%0", __VA_ARGS__) : "=r"(value_)); value_; })
#define get64(...) ({ u64 value_; asm volatile("mrrc " OPERANDS_64("%Q0, %R0", __VA_ARGS__) : "=r"(value_)); value_; })
#define set(name, value) asm volatile("mcr " OPERANDS("%0", name) "isb" : : "r"((u32)(value)) : "memory")
#define set64(name, value) asm volatile("mcrr " OPERANDS_64("%Q0, %R0", name) "isb" : : "r"((u64)(value)) : "memory")

/* As text for a snippet. They move r0, or r0 and r1. */
#define MRC(...) "mrc " OPERANDS("r0", __VA_ARGS__)
#define MCR(...) "mcr " OPERANDS("r0", __VA_ARGS__)
#define MRRC(...) "mrrc " OPERANDS_64("r0, r1", __VA_ARGS__)

#define MIDR         p15, 0, c0, c0, 0
#define CTR          p15, 0, c0, c0, 1
#define TLBTR        p15, 0, c0, c0, 3
#define MPIDR        p15, 0, c0, c0, 5
#define ID_PFR0      p15, 0, c0, c1, 0
#define ID_PFR1      p15, 0, c0, c1, 1
#define ID_DFR0      p15, 0, c0, c1, 2
#define ID_MMFR0     p15, 0, c0, c1, 4
#define ID_MMFR3     p15, 0, c0, c1, 7
#define ID_ISAR0     p15, 0, c0, c2, 0
#define ID_ISAR4     p15, 0, c0, c2, 4
#define ID_RESERVED  p15, 0, c0, c7, 7
#define CCSIDR       p15, 1, c0, c0, 0
#define CLIDR        p15, 1, c0, c0, 1
#define CSSELR       p15, 2, c0, c0, 0
#define VPIDR        p15, 4, c0, c0, 0
#define VMPIDR       p15, 4, c0, c0, 5
#define SCTLR        p15, 0, c1, c0, 0
#define ACTLR        p15, 0, c1, c0, 1
#define CPACR        p15, 0, c1, c0, 2
#define SCR          p15, 0, c1, c1, 0
#define NSACR        p15, 0, c1, c1, 2
#define HSCTLR       p15, 4, c1, c0, 0
#define HCR          p15, 4, c1, c1, 0
#define HDCR         p15, 4, c1, c1, 1
#define HCPTR        p15, 4, c1, c1, 2
#define HSTR         p15, 4, c1, c1, 3
#define TTBR0        p15, 0, c2, c0, 0
#define TTBR1        p15, 0, c2, c0, 1
#define TTBCR        p15, 0, c2, c0, 2
#define HTCR         p15, 4, c2, c0, 2
#define VTCR         p15, 4, c2, c1, 2
#define DACR         p15, 0, c3, c0, 0
#define DFSR         p15, 0, c5, c0, 0
#define IFSR         p15, 0, c5, c0, 1
#define HSR          p15, 4, c5, c2, 0
#define DFAR         p15, 0, c6, c0, 0
#define IFAR         p15, 0, c6, c0, 2
#define HDFAR        p15, 4, c6, c0, 0
#define HIFAR        p15, 4, c6, c0, 2
#define HPFAR        p15, 4, c6, c0, 4
#define PAR          p15, 0, c7, c4, 0
#define ICIALLU      p15, 0, c7, c5, 0
#define DCCMVAC      p15, 0, c7, c10, 1
#define DCCSW        p15, 0, c7, c10, 2
#define CP15DMB      p15, 0, c7, c10, 5
#define ATS1CPR      p15, 0, c7, c8, 0
#define ATS1CPW      p15, 0, c7, c8, 1
#define ATS1CUR      p15, 0, c7, c8, 2
#define ATS12NSOPR   p15, 0, c7, c8, 4
#define ATS1HR       p15, 4, c7, c8, 0
#define TLBIALLIS    p15, 0, c8, c3, 0
#define TLBIMVAIS    p15, 0, c8, c3, 1
#define TLBIASIDIS   p15, 0, c8, c3, 2
#define TLBIMVAAIS   p15, 0, c8, c3, 3
#define TLBIALL      p15, 0, c8, c7, 0
#define TLBIMVA      p15, 0, c8, c7, 1
#define TLBIASID     p15, 0, c8, c7, 2
#define TLBIMVAA     p15, 0, c8, c7, 3
#define TLBIALLH     p15, 4, c8, c7, 0
#define TLBIMVAH     p15, 4, c8, c7, 1
#define TLBIALLNSNH  p15, 4, c8, c7, 4
#define L2CTLR       p15, 1, c9, c0, 2
#define PMCR         p15, 0, c9, c12, 0
#define PMCNTENSET   p15, 0, c9, c12, 1
#define PMCNTENCLR   p15, 0, c9, c12, 2
#define PMOVSR       p15, 0, c9, c12, 3
#define PMSWINC      p15, 0, c9, c12, 4
#define PMSELR       p15, 0, c9, c12, 5
#define PMCCNTR      p15, 0, c9, c13, 0
#define PMXEVTYPER   p15, 0, c9, c13, 1
#define PMXEVCNTR    p15, 0, c9, c13, 2
#define PMUSERENR    p15, 0, c9, c14, 0
#define MAIR0        p15, 0, c10, c2, 0
#define HMAIR0       p15, 4, c10, c2, 0
#define VBAR         p15, 0, c12, c0, 0
#define MVBAR        p15, 0, c12, c0, 1
#define ISR          p15, 0, c12, c1, 0
#define HVBAR        p15, 4, c12, c0, 0
#define CONTEXTIDR   p15, 0, c13, c0, 1
#define TPIDRURW     p15, 0, c13, c0, 2
#define TPIDRURO     p15, 0, c13, c0, 3
#define TPIDRPRW     p15, 0, c13, c0, 4
#define CNTFRQ       p15, 0, c14, c0, 0
#define CNTKCTL      p15, 0, c14, c1, 0
#define CNTP_TVAL    p15, 0, c14, c2, 0
#define CNTP_CTL     p15, 0, c14, c2, 1
#define CNTV_TVAL    p15, 0, c14, c3, 0
#define CNTV_CTL     p15, 0, c14, c3, 1
#define CNTHCTL      p15, 4, c14, c1, 0
#define CNTHP_TVAL   p15, 4, c14, c2, 0
#define CNTHP_CTL    p15, 4, c14, c2, 1

#define DBGDIDR      p14, 0, c0, c0, 0
#define DBGBVR5      p14, 0, c0, c5, 4
#define DBGWVR3      p14, 0, c0, c3, 6
#define DBGBVR6      p14, 0, c0, c6, 4
#define DBGDRAR      p14, 0, c1, c0, 0
#define DBGOSLAR     p14, 0, c1, c0, 4
#define DBGOSLSR     p14, 0, c1, c1, 4
#define JIDR         p14, 7, c0, c0, 0

#define TTBR0_64     p15, 0, c2
#define TTBR1_64     p15, 1, c2
#define HTTBR        p15, 4, c2
#define VTTBR        p15, 6, c2
#define PAR_64       p15, 0, c7
#define CNTPCT       p15, 0, c14
#define CNTVCT       p15, 1, c14
#define CNTV_CVAL    p15, 3, c14
#define CNTVOFF      p15, 4, c14

enum {
  SCTLR_M = 1 << 0, SCTLR_A = 1 << 1, SCTLR_SW = 1 << 10, SCTLR_V = 1 << 13, SCTLR_WXN = 1 << 19,
  SCTLR_UWXN = 1 << 20, SCTLR_EE = 1 << 25, SCTLR_AFE = 1 << 29, SCTLR_TE = 1 << 30,
  SCTLR_RESET = 0x00c50878, HSCTLR_RESET = 0x30c50878,
};

enum {
  SCR_NS = 1 << 0, SCR_IRQ = 1 << 1, SCR_FIQ = 1 << 2, SCR_EA = 1 << 3, SCR_FW = 1 << 4, SCR_AW = 1 << 5,
  SCR_HCE = 1 << 8, SCR_SIF = 1 << 9,
  SCR_USUAL = SCR_NS | SCR_FW | SCR_AW | SCR_HCE,
};

enum {
  HCR_VM = 1 << 0, HCR_PTW = 1 << 2, HCR_FMO = 1 << 3, HCR_IMO = 1 << 4, HCR_AMO = 1 << 5, HCR_VF = 1 << 6,
  HCR_VI = 1 << 7, HCR_VA = 1 << 8, HCR_FB = 1 << 9, HCR_DC = 1 << 12, HCR_TWI = 1 << 13, HCR_TWE = 1 << 14,
  HCR_TID0 = 1 << 15, HCR_TID1 = 1 << 16, HCR_TID2 = 1 << 17, HCR_TID3 = 1 << 18, HCR_TSC = 1 << 19,
  HCR_TIDCP = 1 << 20, HCR_TAC = 1 << 21, HCR_TSW = 1 << 22, HCR_TPC = 1 << 23, HCR_TPU = 1 << 24,
  HCR_TTLB = 1 << 25, HCR_TVM = 1 << 26, HCR_TGE = 1 << 27,
};
