#include "tables.h"

enum { PROGRAM = 0x40100000, RAM = 0x40000000, MAIR = 0x04ff };

u32 short_first[4096] __attribute__((aligned(16384))), short_pages[256] __attribute__((aligned(1024)));
struct long_tables stage1 __attribute__((aligned(4096))), stage2 __attribute__((aligned(4096)));

static void clear(void *start, u32 bytes) {
  for (u32 at = 0; at < bytes; at += 4) WORD((u32)start + at) = 0;
}

void flush_tlbs(void) {
  asm volatile("dsb" : : : "memory");
  set(TLBIALL, 0);
  if (!(get(SCR) & SCR_NS)) return;
  set(TLBIALLH, 0);
  set(TLBIALLNSNH, 0);
}

void use_short_tables(void) {
  clear(short_first, sizeof short_first);
  clear(short_pages, sizeof short_pages);
  /* The Secure tables are the harness's own as well. Otherwise the program is read-only, so that WXN spares it. */
  short_first[PROGRAM >> 20] = PROGRAM | SECTION(get(SCR) & SCR_NS ? READ_ONLY : FULL);
  short_first[FRAME(0) >> 20] = FRAME(0) | SECTION(FULL);
  for (u32 device = 0x080; device <= 0x0a0; device += 0x10) short_first[device] = device << 20 | 0xc16;
  short_first[WINDOW >> 20] = (u32)short_pages | PAGE_TABLE;
  set(TTBR0, short_first);
  set(DACR, 1);
  flush_tlbs();
  set(SCTLR, SCTLR_RESET | SCTLR_M);
}

void map_short(u32 page, u32 descriptor) {
  short_pages[page] = descriptor;
  flush_tlbs();
}

static void fill(struct long_tables *tables, u32 program, u32 frames) {
  clear(tables, sizeof *tables);
  tables->first[0] = (u32)tables->low | TABLE;
  tables->first[1] = (u32)tables->ram | TABLE;
  WINDOW_ENTRY(*tables) = (u32)tables->pages | TABLE;
  tables->ram[0] = RAM | BLOCK | program;
  tables->ram[1] = FRAME(0) | BLOCK | frames;
  flush_tlbs();
}

void use_long_tables(void) {
  fill(&stage1, USER | RO, USER);
  set(TTBCR, TTBCR_EAE);
  set64(TTBR0_64, (u32)stage1.first);
  set(MAIR0, MAIR);
  set(SCTLR, SCTLR_RESET | SCTLR_M);
}

void use_hyp_tables(void) {
  fill(&stage1, USER | RO, USER);
  set(HTCR, 1u << 31);
  set64(HTTBR, (u32)stage1.first);
  set(HMAIR0, MAIR);
  set(HSCTLR, HSCTLR_RESET | SCTLR_M);
}

void use_second_stage(void) {
  fill(&stage2, S2_ALL, S2_ALL);
  set(VTCR, 1u << 31 | 1 << 6);
  set64(VTTBR, (u32)stage2.first);
  set(HCR, HCR_VM);
}

void put(u64 *entry, u64 descriptor) {
  *entry = descriptor;
  flush_tlbs();
}

u32 status(enum outcome outcome) {
  if (outcome == DATA_ABORT) return get(DFSR);
  if (outcome == PREFETCH_ABORT) return get(IFSR);
  return outcome >> 8 == HYP ? get(HSR) & ~IL : outcome;
}

u32 load(u32 psr, u32 address) {
  r[1] = address;
  return status(ARM(psr, "ldr r0, [r1]"));
}

u32 store(u32 psr, u32 address) {
  r[1] = address;
  return status(ARM(psr, "str r0, [r1, #0]!"));
}

u32 fetch(u32 psr, u32 address) {
  return status(run(psr, address, address + 4));
}

u32 peek(u32 psr, u32 address) {
  return load(psr, address) ?: r[0];
}
