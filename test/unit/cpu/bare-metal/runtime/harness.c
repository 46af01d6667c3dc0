#include "harness.h"

/* Code is compiled only after it has run, so everything runs several times. */
enum { ROUNDS = 4 };
enum { CONSOLE = 0x09000000, HIGH_VECTORS = 0xffff0000, NO_INTERRUPT = 1023 };

extern const struct test_case first_case[], end_of_cases[];
void enter(u32 psr, u32 address);

u32 r[13];
struct exception taken;
static u32 snippet_start, snippet_end;
static const char *case_name;
static void (*volatile other_work)(void);

static void print(const char *text) {
  while (*text) *(volatile char *)CONSOLE = *text++;
}

static void print_value(u32 value) {
  char text[10] = "\t";
  for (int digit = 8; digit > 0; digit--, value >>= 4) text[digit] = "0123456789abcdef"[value & 15];
  print(text);
}

void check(const char *name, u32 actual, u32 expected) {
  print(case_name);
  print(": ");
  print(name);
  print_value(actual);
  print_value(expected);
  print("\n");
}

#define HANDLER(link, spsr) (struct exception){0, vector, cpsr, banked(spsr), banked(link)}

static struct exception handler_state(u32 vector, u32 cpsr) {
  switch (cpsr & MODE) {
    case FIQ: return HANDLER(lr_fiq, spsr_fiq);
    case IRQ: return HANDLER(lr_irq, spsr_irq);
    case SVC: return HANDLER(lr_svc, spsr_svc);
    case ABT: return HANDLER(lr_abt, spsr_abt);
    case UND: return HANDLER(lr_und, spsr_und);
    default: return HANDLER(elr_hyp, spsr_hyp);
  }
}

/* Called with what Monitor mode found on entry. */
void note_exception(u32 vector, u32 link, u32 spsr, u32 cpsr) {
  u32 caller = link - 4;
  int relayed = vector == 8 && (caller >= HIGH_VECTORS || caller - (u32)arm_vectors < 3 * 32);
  taken = relayed ? handler_state(caller, spsr) : (struct exception){0, vector, cpsr, spsr, link};
  int called = (taken.vector & 31) == 0x08 || (taken.vector & 31) == 0x14;
  taken.outcome = called && taken.link == snippet_end ? FINISHED : (taken.cpsr & MODE) << 8 | (taken.vector & 31);
  taken.link -= snippet_start;
}

enum outcome run(u32 psr, u32 start, u32 end) {
  snippet_start = start;
  snippet_end = end;
  enter(psr, start);
  return taken.outcome;
}

enum outcome resume(u32 back) {
  enter(taken.spsr, snippet_start + taken.link - back);
  return taken.outcome;
}

void enable_float(void) {
  set(NSACR, 3 << 10);
  set(CPACR, 15 << 20);
  asm volatile("vmsr fpexc, %0" : : "r"(1 << 30));
}

void raise(u32 i_or_f) {
  WORD(GICC) = i_or_f == F ? 9 : 1;
  WORD(GICD_SGI) = 2 << 24;
}

void lower(void) {
  for (u32 id; (id = WORD(GICC_TAKE)) != NO_INTERRUPT;) WORD(GICC_END) = id;
}

void start_other_core(void (*work)(void)) {
  asm volatile("dsb" : : : "memory");
  other_work = work;
  asm volatile("dsb; sev");
}

void join_other_core(void) {
  while (other_work) asm volatile("wfe");
  asm volatile("dmb" : : : "memory");
}

void on_other_core(void (*work)(void)) {
  start_other_core(work);
  join_other_core();
}

static void reset_bank(u32 scr) {
  set(SCR, scr);
  set(SCTLR, SCTLR_RESET);
  set(VBAR, arm_vectors);
  set(TTBCR, 0);
  set(CONTEXTIDR, 0);
  set(CNTP_CTL, 0);
  set(TLBIALL, 0);
}

void reset_system(void) {
  reset_bank(0);
  reset_bank(SCR_USUAL);
  set(HSCTLR, HSCTLR_RESET);
  set(HVBAR, hyp_vectors);
  set(HCR, 0);
  set(HSTR, 0);
  set(HDCR, 4);
  set(NSACR, 3 << 10);
  set(HCPTR, 0x33ff);
  set(CNTKCTL, 0);
  set(CNTHCTL, 3);
  set(CNTV_CTL, 0);
  set(CNTHP_CTL, 0);
  set64(CNTVOFF, 0);
  set(TLBIALLH, 0);
  set(TLBIALLNSNH, 0);
  WORD(GICD) = 1;
  WORD(GICD_DISABLE) = 0xffff0000;
  WORD(GICD_ENABLE) = 1;
  WORD(GICC) = 1;
  WORD(GICC_MASK) = 0xff;
  lower();
}

static void serve(void) {
  for (;;) {
    while (!other_work) asm volatile("wfe");
    asm volatile("dmb" : : : "memory");
    other_work();
    asm volatile("dmb" : : : "memory");
    other_work = 0;
    asm volatile("dsb; sev");
  }
}

void main(u32 core) {
  if (core != 0) serve();
  for (int round = 0; round < ROUNDS; round++) {
    print("round\n");
    for (const struct test_case *next = first_case; next < end_of_cases; next++) {
      reset_system();
      case_name = next->name;
      next->body();
    }
  }
  print("done\n");
  for (;;) asm volatile("wfi");
}
