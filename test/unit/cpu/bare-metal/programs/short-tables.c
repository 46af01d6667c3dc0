/* The short-descriptor format. */
#include "tables.h"

#define WINDOW_SECTION short_first[WINDOW >> 20]
enum { SECTION_PXN = 1, SECTION_XN = 1 << 4, SUPERSECTION = 1 << 18, TABLE_PXN = 1 << 2, LARGE_XN = 1 << 15 };
enum { NO_RAM = 0x0b000000, RAM = 0x40000000 };

static void map_window(u32 descriptor) {
  WINDOW_SECTION = descriptor;
  flush_tlbs();
}

CASE(translation_faults) {
  use_short_tables();
  check("page", load(SVC, PAGE(1) + 0x124), 0x07);
  check("DFAR", get(DFAR), PAGE(1) + 0x124);
  check("page, writing", store(SVC, PAGE(1)), WRITING | 0x07);
  check("page, fetching", fetch(SVC, PAGE(2) + 8), 0x07);
  check("IFAR", get(IFAR), PAGE(2) + 8);
  map_window(0);
  check("section", load(SVC, WINDOW), 0x05);
  check("section, fetching", fetch(SVC, WINDOW), 0x05);
}

CASE(external_aborts) {
  use_short_tables();
  map_window(NO_RAM | PAGE_TABLE);
  check("second-level walk", load(SVC, WINDOW) & 0x40f, 0x0e);
  r[0] = WINDOW;
  check("a translation operation takes it too", ARM(SVC, MCR(ATS1CPR)), DATA_ABORT);
  map_window(NO_RAM | SECTION(FULL));
  check("fetch", fetch(SVC, WINDOW) & 0x40f, 0x08);
  set(TTBR1, NO_RAM);
  set(TTBCR, 1);
  check("first-level walk", load(SVC, 0x80000000) & 0x40f, 0x0c);
  set(SCR, SCR_USUAL | SCR_EA);
  check("SCR.EA sends it to Monitor mode", load(SVC, 0x80000000), MONITOR_DATA_ABORT);
}

/* A digit for each of: privileged read, privileged write, User read, User write. */
static u32 rights(void) {
  return !load(SVC, WINDOW) << 12 | !store(SVC, WINDOW) << 8 | !load(USR, WINDOW) << 4 | !store(USR, WINDOW);
}

static u32 page_rights(u32 ap) {
  map_short(0, FRAME(0) | SMALL(ap));
  return rights();
}

CASE(permissions) {
  use_short_tables();
  check("AP 0", page_rights(NO_ACCESS), 0x0000);
  check("AP 2", page_rights(USER_READS), 0x1110);
  check("AP 3", page_rights(FULL), 0x1111);
  check("AP 5", page_rights(KERNEL_READS), 0x1000);
  check("AP 7", page_rights(READ_ONLY), 0x1010);
  check("AP 1", page_rights(KERNEL_ONLY), 0x1100);
  check("page status", store(USR, WINDOW), WRITING | 0x0f);
  check("LDRT after LDR", status(ARM(SVC, "ldr r0, [r1]; ldrt r0, [r1]")), 0x0f);
  check("STRT after STR", status(THUMB(SVC, "str r0, [r1]; strt r0, [r1]")), WRITING | 0x0f);
  map_window(FRAME(0) | SECTION(KERNEL_READS));
  check("section", rights(), 0x1000);
  check("section status", load(USR, WINDOW), 0x0d);
}

CASE(domains) {
  use_short_tables();
  WORD(FRAME(0)) = CALL;
  WINDOW_SECTION |= 5 << 5;
  map_short(0, FRAME(0) | SMALL(NO_ACCESS) | SMALL_XN);
  check("page", load(SVC, WINDOW), 0x5b);
  check("a translation fault comes first", load(SVC, PAGE(1)), 0x57);
  check("fetching", fetch(SVC, WINDOW) & 0x40f, 0x0b);
  set(DACR, 1 | 3 << 10);
  check("a manager ignores XN", fetch(USR, WINDOW), 0);
  check("and AP", rights(), 0x1111);
  r[0] = 1;
  check("DACR acts at once", status(ARM(SVC, "ldr r2, [r1];" MCR(DACR) "isb; ldr r2, [r1]")), 0x5b);
  map_window(FRAME(0) | SECTION(FULL) | 9 << 5);
  check("section", store(SVC, WINDOW), WRITING | 0x99);
}

CASE(access_flag) {
  use_short_tables();
  set(SCTLR, get(SCTLR) | SCTLR_AFE);
  map_short(0, FRAME(0) | SMALL(USER_READS));
  check("page", load(SVC, WINDOW), 0x06);
  short_pages[0] |= 1 << 4;
  check("setting it needs no TLB maintenance", rights(), 0x1111);
  map_window(FRAME(0) | SECTION(NO_ACCESS));
  check("section", load(SVC, WINDOW), 0x03);
}

CASE(execute_never) {
  use_short_tables();
  WORD(FRAME(0)) = CALL;
  map_short(0, FRAME(0) | SMALL(KERNEL_ONLY));
  check("allowed", fetch(SVC, WINDOW), 0);
  check("unreadable", fetch(USR, WINDOW), 0x0f);
  map_short(0, FRAME(0) | SMALL(FULL) | SMALL_XN);
  check("small page", fetch(SVC, WINDOW), 0x0f);
  map_short(0, FRAME(0) | LARGE(FULL) | LARGE_XN);
  check("large page", fetch(SVC, WINDOW), 0x0f);
  WINDOW_SECTION |= TABLE_PXN;
  map_short(0, FRAME(0) | SMALL(FULL));
  check("PXN spares User mode", fetch(USR, WINDOW), 0);
  check("PXN table", fetch(SVC, WINDOW), 0x0f);
  map_window(FRAME(0) | SECTION(FULL) | SECTION_PXN);
  check("PXN section", fetch(SVC, WINDOW), 0x0d);
  map_window(FRAME(0) | SECTION(FULL) | SECTION_XN);
  check("XN section", fetch(USR, WINDOW), 0x0d);
  set(SCTLR, SCTLR_RESET | SCTLR_M | SCTLR_UWXN);
  map_window(FRAME(0) | SECTION(FULL));
  check("UWXN", fetch(SVC, WINDOW), 0x0d);
  check("UWXN spares User mode", fetch(USR, WINDOW), 0);
  set(SCTLR, SCTLR_RESET | SCTLR_M | SCTLR_WXN);
  flush_tlbs();
  check("WXN", fetch(USR, WINDOW), 0x0d);
}

CASE(sizes) {
  use_short_tables();
  WORD(FRAME(0x1b) + 4) = 1;
  WORD(RAM + 0x3bc120) = 2;
  for (u32 page = 0; page < 16; page++) map_short(page, FRAME(0x10) | LARGE(FULL));
  check("large page", peek(USR, PAGE(0xb) + 4), 1);
  map_window(FRAME(0) | SECTION(FULL));
  check("section", peek(USR, PAGE(0x1b) + 4), 1);
  for (u32 part = 0; part < 16; part++) (&WINDOW_SECTION)[part] = RAM | SECTION(FULL) | SUPERSECTION;
  flush_tlbs();
  check("supersection", peek(USR, WINDOW + 0x3bc120), 2);
  check("supersection in PAR", TRANSLATE(SVC, ATS1CPR, WINDOW + 0x3bc120) & 0xfffff003, RAM | 2);
}

CASE(two_tables) {
  u32 *upper = (u32 *)FRAME(4);
  use_short_tables();
  WORD(FRAME(0)) = 3;
  upper[0x800] = FRAME(0) | SECTION(FULL);
  set(TTBR1, upper);
  check("without a split, TTBR1 is unused", load(SVC, 0x80000000), 0x05);
  set(TTBCR, 1);
  check("above the split", peek(SVC, 0x80000000), 3);
  check("below it", load(SVC, 0x7ff00000), 0x05);
  set(TTBCR, 1 | 1 << 5);
  flush_tlbs();
  check("PD1", load(SVC, 0x80000000), 0x05);
}

CASE(translation_operations) {
  use_short_tables();
  map_short(0, FRAME(3) | SMALL(KERNEL_READS));
  check("address", TRANSLATE(SVC, ATS1CPR, WINDOW + 0x123) & 0xfffff803, FRAME(3));
  check("write-back, write-allocate", get(PAR) & 0x7c, 0x54);
  check("write refused", TRANSLATE(SVC, ATS1CPW, WINDOW), 0x0f << 1 | 1);
  check("User refused", TRANSLATE(SVC, ATS1CUR, WINDOW), 0x0f << 1 | 1);
  check("unmapped", TRANSLATE(SVC, ATS1CPR, PAGE(1)), 0x07 << 1 | 1);
  check("not for User mode", ARM(USR, MCR(ATS1CUR)), UNDEFINED);
  check("both stages are not for a guest", ARM(SVC, MCR(ATS12NSOPR)), UNDEFINED);
  set(ATS1CPR, WINDOW);
  set(SCR, 0);
  check("Monitor mode's are Secure despite SCR.NS", get(PAR) & 0xfffff001, WINDOW);
  set(ATS12NSOPR, WINDOW);
  check("the Secure state can ask about the other", get(PAR) & 0xfffff201, FRAME(3) | 1 << 9);
}
