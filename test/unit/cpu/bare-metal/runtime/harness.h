/*
 * A program is a list of cases. Each runs in Monitor mode with SCR.NS set and the MMUs off, sends snippets of
 * assembly to other modes, and checks what became of them.
 */
#pragma once

typedef unsigned u32;
typedef unsigned long long u64;

#include "registers.h"

struct test_case {
  const char *name;
  void (*body)(void);
};

#define CASE(name)                                                                                  \
  static void name(void);                                                                           \
  static const struct test_case name##_case __attribute__((used, section(".cases"))) = {#name, name}; \
  static void name(void)

/* Prints both values, for the host to compare. */
void check(const char *name, u32 actual, u32 expected);

/* CPSR. */
enum { USR = 0x10, FIQ = 0x11, IRQ = 0x12, SVC = 0x13, MON = 0x16, ABT = 0x17, HYP = 0x1a, UND = 0x1b, SYS = 0x1f };
enum { MODE = 0x1f, T = 1 << 5, F = 1 << 6, I = 1 << 7, A = 1 << 8, E = 1 << 9, Z = 1 << 30 };

/* How a snippet ends: at its last instruction, or in a mode at a vector. */
enum outcome {
  FINISHED = 0,
  UNDEFINED = UND << 8 | 0x04,
  SUPERVISOR_CALL = SVC << 8 | 0x08,
  PREFETCH_ABORT = ABT << 8 | 0x0c,
  DATA_ABORT = ABT << 8 | 0x10,
  INTERRUPT = IRQ << 8 | 0x18,
  FAST_INTERRUPT = FIQ << 8 | 0x1c,
  HYP_UNDEFINED = HYP << 8 | 0x04,
  HYP_CALL = HYP << 8 | 0x08,
  HYP_PREFETCH_ABORT = HYP << 8 | 0x0c,
  HYP_DATA_ABORT = HYP << 8 | 0x10,
  HYP_TRAP = HYP << 8 | 0x14,
  HYP_INTERRUPT = HYP << 8 | 0x18,
  HYP_FAST_INTERRUPT = HYP << 8 | 0x1c,
  MONITOR_CALL = MON << 8 | 0x08,
  MONITOR_DATA_ABORT = MON << 8 | 0x10,
  MONITOR_INTERRUPT = MON << 8 | 0x18,
  MONITOR_FAST_INTERRUPT = MON << 8 | 0x1c,
};

/* r0 to r12, going into a snippet and coming out. */
extern u32 r[13];

/* The exception that ended the last snippet. One that finishes ends in an SVC. */
extern struct exception {
  enum outcome outcome;
  u32 vector, cpsr, spsr;
  /* LR or ELR_hyp, less the address at which the snippet began. */
  u32 link;
} taken;

enum outcome run(u32 psr, u32 start, u32 end);
/* Returns from the last exception, as `subs pc, lr, #back` would. */
enum outcome resume(u32 back);

#define SNIPPET(set, psr, text)                                                          \
  ({                                                                                     \
    u32 start_, end_;                                                                    \
    asm volatile(".pushsection .snippets, \"ax\"; .syntax unified; .balign 4; " set "\n"                  \
                 "8: " text "\n svc #0\n 9: .popsection; .arm\n"                         \
                 "movw %0, #:lower16:8b; movt %0, #:upper16:8b\n"                        \
                 "movw %1, #:lower16:9b; movt %1, #:upper16:9b"                          \
                 : "=r"(start_), "=r"(end_));                                            \
    run(psr, start_, end_);                                                              \
  })
#define ARM(psr, text) SNIPPET(".arm", psr, text)
#define THUMB(psr, text) SNIPPET(".thumb", (psr) | T, text)

#define banked(name) ({ u32 value_; asm volatile("mrs %0, " #name : "=r"(value_)); value_; })
#define set_banked(name, value) asm volatile("msr " #name ", %0" : : "r"(value))
#define WORD(address) (*(volatile u32 *)(address))
#define HALFWORD(address) (*(volatile unsigned short *)(address))

/* Pages of RAM that are free for a case to use. */
#define FRAME(n) (0x40200000 + 4096 * (n))

extern const char arm_vectors[], thumb_vectors[], hyp_vectors[];

/* Lets every mode use VFP and NEON. */
void enable_float(void);

/* The interrupt controller. `raise` leaves an IRQ or FIQ asserted until the case ends. */
enum { GICD = 0x08000000, GICD_ENABLE = GICD + 0x100, GICD_DISABLE = GICD + 0x180, GICD_PENDING = GICD + 0x200 };
enum { GICD_SGI = GICD + 0xf00, GICC = 0x08010000, GICC_MASK = GICC + 4, GICC_TAKE = GICC + 12, GICC_END = GICC + 16 };
void raise(u32 i_or_f);
void lower(void);

/* Core 1 waits for work. */
void start_other_core(void (*work)(void));
void join_other_core(void);
void on_other_core(void (*work)(void));

/* Puts this core's system registers as a case finds them. */
void reset_system(void);
