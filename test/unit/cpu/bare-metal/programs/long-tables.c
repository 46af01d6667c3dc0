/* The long-descriptor format, at PL1 and in Hyp mode. */
#include "tables.h"

#define TABLE_PXN (1ull << 59)
#define TABLE_XN (1ull << 60)
#define TABLE_NO_USER (1ull << 61)
#define TABLE_RO (1ull << 62)
#define FROM_HYP(class, syndrome) ((u32)(class) << 26 | (syndrome))

static void limit_window(u64 limits) {
  put(&WINDOW_ENTRY(stage1), (u32)stage1.pages | TABLE | limits);
}

CASE(translation_faults) {
  use_long_tables();
  check("level 1", load(SVC, 0x80000010), LONG | 0x05);
  check("DFAR", get(DFAR), 0x80000010);
  check("level 2", store(SVC, 0x20000000), LONG | WRITING | 0x06);
  check("level 3", fetch(SVC, PAGE(1)), LONG | 0x07);
  check("IFAR", get(IFAR), PAGE(1));
  put(&stage1.pages[0], FRAME(0) | BLOCK);
  check("a block at level 3", load(SVC, WINDOW), LONG | 0x07);
}

CASE(other_faults) {
  use_long_tables();
  put(&stage1.pages[0], FRAME(0) | (LEAF & ~AF));
  check("access flag, level 3", load(USR, WINDOW), LONG | 0x0b);
  put(&WINDOW_ENTRY(stage1), FRAME(0) | (BLOCK & ~AF));
  check("access flag, level 2", load(SVC, WINDOW), LONG | 0x0a);
  put(&stage1.first[2], 0x40000000 | (BLOCK & ~AF));
  check("access flag, level 1", load(SVC, 0x80000000), LONG | 0x09);
  put(&WINDOW_ENTRY(stage1), 0x0b000000 | TABLE);
  check("external abort on a walk", load(SVC, WINDOW) & 0x23f, LONG | 0x17);
  r[1] = FRAME(0) + 2;
  check("alignment", status(ARM(SVC, "ldrex r0, [r1]")), LONG | 0x21);
  check("breakpoint", status(ARM(SVC, "bkpt #0")), LONG | 0x22);
}

CASE(permissions) {
  use_long_tables();
  put(&stage1.pages[0], FRAME(0) | LEAF);
  check("kernel page", store(SVC, WINDOW), 0);
  check("kernel page, from User mode", load(USR, WINDOW), LONG | 0x0f);
  put(&stage1.pages[0], FRAME(0) | LEAF | USER | RO);
  check("read-only page", load(USR, WINDOW), 0);
  check("read-only page, writing", store(SVC, WINDOW), LONG | WRITING | 0x0f);
  put(&stage1.pages[0], FRAME(0) | LEAF | USER);
  limit_window(TABLE_RO);
  check("read-only table", store(SVC, WINDOW), LONG | WRITING | 0x0f);
  limit_window(TABLE_NO_USER);
  check("kernel table", load(USR, WINDOW), LONG | 0x0f);
  put(&WINDOW_ENTRY(stage1), FRAME(0) | BLOCK);
  check("level 2", load(USR, WINDOW), LONG | 0x0e);
  set(DACR, 0);
  check("there are no domains", load(SVC, WINDOW), 0);
}

CASE(execute_never) {
  use_long_tables();
  WORD(FRAME(0)) = CALL;
  put(&stage1.pages[0], FRAME(0) | LEAF | USER | XN);
  check("XN", fetch(USR, WINDOW), LONG | 0x0f);
  put(&stage1.pages[0], FRAME(0) | LEAF | USER | PXN);
  check("PXN spares User mode", fetch(USR, WINDOW), 0);
  check("PXN", fetch(SVC, WINDOW), LONG | 0x0f);
  put(&stage1.pages[0], FRAME(0) | LEAF | USER);
  check("allowed", fetch(SVC, WINDOW), 0);
  limit_window(TABLE_XN);
  check("XN table", fetch(USR, WINDOW), LONG | 0x0f);
  limit_window(TABLE_PXN);
  check("PXN table", fetch(SVC, WINDOW), LONG | 0x0f);
}

CASE(sizes) {
  use_long_tables();
  WORD(FRAME(0x123) + 8) = 1;
  put(&stage1.pages[511], FRAME(0x123) | LEAF);
  check("page", peek(SVC, PAGE(511) + 8), 1);
  put(&WINDOW_ENTRY(stage1), FRAME(0) | BLOCK);
  check("2 MiB", peek(SVC, PAGE(0x123) + 8), 1);
  put(&stage1.first[3], 0x40000000 | BLOCK);
  check("1 GiB", peek(SVC, 0x80000000 + FRAME(0x123) + 8), 1);
}

CASE(two_tables) {
  u64 *upper = (u64 *)FRAME(4);
  use_long_tables();
  WORD(FRAME(0)) = 2;
  upper[1] = FRAME(0) | BLOCK;
  set64(TTBR1_64, (u32)upper);
  set(TTBCR, TTBCR_EAE | 2 << 16 | 1);
  flush_tlbs();
  check("the top GiB starts at level 2", peek(SVC, 0xc0200000), 2);
  check("between the two", load(SVC, 0x80200000), LONG | 0x05);
  set(TTBCR, get(TTBCR) | 1 << 23);
  flush_tlbs();
  check("EPD1", load(SVC, 0xc0200000), LONG | 0x05);
}

CASE(address_spaces) {
  use_long_tables();
  WORD(FRAME(0)) = 3;
  WORD(FRAME(1)) = 4;
  put(&stage1.pages[0], FRAME(0) | LEAF | USER | NG);
  check("first ASID", peek(SVC, WINDOW) << 4 | peek(USR, WINDOW), 0x33);
  stage1.pages[0] = FRAME(1) | LEAF | USER | NG;
  set64(TTBR0_64, 1ull << 48 | (u32)stage1.first);
  check("second ASID", peek(SVC, WINDOW) << 4 | peek(USR, WINDOW), 0x44);
}

CASE(translation_operations) {
  use_long_tables();
  put(&stage1.pages[0], 0x12ull << 32 | FRAME(3) | LEAF | RO);
  check("address, Non-secure, inner shareable", TRANSLATE(SVC, ATS1CPR, WINDOW), FRAME(3) | 0xb80);
  check("attributes and high address", get64(PAR_64) >> 32, 0xff000012);
  check("refused", TRANSLATE(SVC, ATS1CPW, WINDOW), 0x801 | 0x0f << 1);
  put(&stage1.pages[0], FRAME(3) | (LEAF & ~0x100));
  check("outer shareable", TRANSLATE(SVC, ATS1CPR, WINDOW) & 0x180, 0x100);
}

CASE(hyp_mode) {
  use_hyp_tables();
  WORD(FRAME(0)) = 5;
  WORD(FRAME(1)) = 6;
  put(&stage1.pages[0], FRAME(0) | LEAF | USER | RO | XN);
  check("translated", peek(HYP, WINDOW), 5);
  check("a guest is not", peek(SVC, FRAME(0)), 5);
  check("unmapped", load(HYP, PAGE(1) + 4), FROM_HYP(0x25, 0x07));
  check("data vector", taken.outcome, HYP_DATA_ABORT);
  check("ELR", taken.link, 0);
  check("HDFAR", get(HDFAR), PAGE(1) + 4);
  check("read-only", store(HYP, WINDOW), FROM_HYP(0x25, 0x4f));
  check("XN", fetch(HYP, WINDOW), FROM_HYP(0x21, 0x0f));
  check("prefetch vector", taken.outcome, HYP_PREFETCH_ABORT);
  check("HIFAR", get(HIFAR), WINDOW);
  stage1.pages[0] = FRAME(1) | LEAF | USER;
  set(TLBIMVAH, WINDOW);
  check("TLBIMVAH", peek(HYP, WINDOW), 6);
  check("ATS1HR", TRANSLATE(HYP, ATS1HR, WINDOW) & ~0x7fe, FRAME(1) | 0x800);
  set(HSCTLR, get(HSCTLR) | SCTLR_A);
  check("HSCTLR.A", load(HYP, WINDOW + 1), FROM_HYP(0x25, 0x21));
}
