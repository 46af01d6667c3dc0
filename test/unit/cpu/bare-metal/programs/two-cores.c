/* Exclusives, events and waiting. */
#include "tables.h"

enum { ADDITIONS = 3000, COUNTER = FRAME(0), WIDE_COUNTER = FRAME(0) + 64, LOCK = FRAME(0) + 128, GUARDED = LOCK + 64 };
enum { FLAG = FRAME(1), REPLY = FRAME(1) + 64, VIRTUAL_TIMER = 27 };

CASE(the_monitor) {
  use_short_tables();
  r[1] = COUNTER;
  r[2] = 1;
  check("a pair succeeds", ARM(USR, "1: ldrex r0, [r1]; strex r0, r2, [r1]; cmp r0, #0; bne 1b") ?: WORD(COUNTER), 1);
  r[2] = 2;
  check("CLREX", ARM(USR, "ldrex r0, [r1]; clrex; strex r0, r2, [r1]") ?: r[0], 1);
  check("a failure stores nothing", WORD(COUNTER), 1);
  check("a second STREX", ARM(USR, "ldrex r0, [r1]; strex r0, r2, [r1]; strex r0, r2, [r1]") ?: r[0], 1);
}

/* Exclusives are defined only for Normal memory, so Monitor mode needs its MMU. */
static void share_memory(void) {
  set(SCR, 0);
  set(TTBR0, short_first);
  set(DACR, 1);
  set(TLBIALL, 0);
  set(SCTLR, SCTLR_RESET | SCTLR_M);
}

static void contend(void) {
  for (int count = 0; count < ADDITIONS; count++) {
    __atomic_fetch_add((u32 *)COUNTER, 1, __ATOMIC_RELAXED);
    __atomic_fetch_add((u64 *)WIDE_COUNTER, 0x100000001, __ATOMIC_RELAXED);
    while (__atomic_exchange_n((char *)LOCK, 1, __ATOMIC_ACQUIRE)) asm volatile("wfe");
    u32 value = WORD(GUARDED);
    for (volatile int pause = count % 3; pause > 0; pause--) continue;
    WORD(GUARDED) = value + 1;
    __atomic_store_n((char *)LOCK, 0, __ATOMIC_RELEASE);
    asm volatile("dsb; sev");
  }
}

static void overwrite(void) {
  WORD(COUNTER) = 100;
}

CASE(contention) {
  set(SCR, 0);
  use_short_tables();
  on_other_core(share_memory);
  WORD(COUNTER) = WORD(WIDE_COUNTER) = WORD(WIDE_COUNTER + 4) = WORD(GUARDED) = 0;
  start_other_core(contend);
  contend();
  join_other_core();
  check("words", WORD(COUNTER), 2 * ADDITIONS);
  check("doublewords", WORD(WIDE_COUNTER + 4), 2 * ADDITIONS);
  check("under a lock", WORD(GUARDED), 2 * ADDITIONS);

  u32 failed;
  asm volatile("ldrex %0, [%1]" : "=r"(failed) : "r"(COUNTER));
  on_other_core(overwrite);
  asm volatile("strex %0, %1, [%1]" : "=&r"(failed) : "r"(COUNTER) : "memory");
  check("the other core's store breaks a pair", failed, 1);
  on_other_core(reset_system);
}

static void identify(void) {
  WORD(REPLY) = get(MPIDR);
}

CASE(identity) {
  on_other_core(identify);
  check("this core", get(MPIDR), 0x80000000);
  check("the other", WORD(REPLY), 0x80000001);
}

static void sleep_until_interrupted(void) {
  reset_system();
  WORD(FLAG) = 1;
  while (!get(ISR)) asm volatile("wfi");
  WORD(REPLY) = WORD(GICC_TAKE);
  WORD(GICC_END) = WORD(REPLY);
}

CASE(interrupt_between_cores) {
  WORD(FLAG) = 0;
  WORD(REPLY) = ~0;
  start_other_core(sleep_until_interrupted);
  while (!WORD(FLAG)) continue;
  WORD(GICD_SGI) = 2 << 16;
  join_other_core();
  check("wakes it, though masked", WORD(REPLY), 0);
}

static void interrupt_after(u32 ticks) {
  WORD(GICD_ENABLE) = 1 << VIRTUAL_TIMER;
  set(CNTV_TVAL, ticks);
  set(CNTV_CTL, 1);
}

CASE(wait_for_interrupt) {
  interrupt_after(20000);
  check("a masked interrupt ends it", ARM(SVC | I, "wfi;" MRC(CNTV_CTL)) ?: r[0], 5);
  interrupt_after(200000);
  check("an unmasked one is taken", ARM(SVC, "wfi; b ."), INTERRUPT);
  check("after the WFI", taken.link, 8);
}

CASE(wait_for_event) {
  interrupt_after(200000);
  check("SEV reaches the sender", ARM(SVC, "sev; wfe"), FINISHED);
  check("an exception return is an event", ARM(SVC, "wfe"), FINISHED);
  check("one event serves one WFE", ARM(SVC, "sev; sev; wfe; wfe"), INTERRUPT);
}

/* The low bits of the virtual count, as the stream ends a wait. */
static u32 count_at_event(u32 control) {
  set(CNTKCTL, control);
  ARM(SVC, "sev; wfe; wfe;" MRRC(CNTVCT));
  return r[0] & 0x7c0;
}

CASE(event_stream) {
  enum { ON_BIT_10 = 10 << 4 | 1 << 2, FALLING = 1 << 3 };
  set64(CNTVOFF, 0x100);
  check("rising edge", count_at_event(ON_BIT_10), 0x400);
  check("falling edge", count_at_event(ON_BIT_10 | FALLING), 0);
}
