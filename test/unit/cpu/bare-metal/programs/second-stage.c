/* A guest's memory, as Hyp mode's tables translate it. */
#include "tables.h"

#define PREFETCH(details) (0x20u << 26 | (details))
#define DATA(details) (0x24u << 26 | (details))
#define TRANSFER(size, t) (1 << 24 | (size) << 22 | (t) << 16)
enum { SIGNED = 1 << 21, MAINTENANCE = 1 << 8, ON_WALK = 1 << 7, WRITE = 1 << 6, GUEST_PAGE = 9 };

CASE(translation) {
  use_second_stage();
  WORD(FRAME(1)) = 1;
  WORD(FRAME(2)) = 2;
  put(&stage2.pages[GUEST_PAGE], FRAME(1) | LEAF | S2_ALL);
  check("with the guest's MMU off", peek(SVC, PAGE(GUEST_PAGE)), 1);
  use_short_tables();
  map_short(0, PAGE(GUEST_PAGE) | SMALL(FULL));
  check("after its own tables", peek(USR, WINDOW), 1);
  check("ATS12NSOPR", TRANSLATE(HYP, ATS12NSOPR, WINDOW) & ~0x7fe, FRAME(1) | 0x800);
  check("ATS1CPR stops at the intermediate address", TRANSLATE(SVC, ATS1CPR, WINDOW) & 0xfffff001, PAGE(GUEST_PAGE));
  stage2.pages[GUEST_PAGE] = FRAME(2) | LEAF | S2_ALL;
  set64(VTTBR, 1ull << 48 | (u32)stage2.first);
  check("another VMID walks afresh", peek(USR, WINDOW), 2);
}

CASE(syndromes) {
  use_second_stage();
  use_short_tables();
  map_short(0, PAGE(GUEST_PAGE) | SMALL(FULL));
  check("LDR", load(SVC, WINDOW + 0x24), DATA(TRANSFER(2, 0) | 0x07));
  check("vector", taken.outcome, HYP_TRAP);
  check("ELR", taken.link, 0);
  check("HDFAR", get(HDFAR), WINDOW + 0x24);
  check("HPFAR", get(HPFAR), PAGE(GUEST_PAGE) >> 8);
  check("LDRSH", status(ARM(SVC, "ldrsh r9, [r1]")), DATA(TRANSFER(1, 9) | SIGNED | 0x07));
  check("is wide", get(HSR) & IL, IL);
  check("STRB", status(THUMB(USR, "strb r3, [r1]")), DATA(TRANSFER(0, 3) | WRITE | 0x07));
  check("is narrow", get(HSR) & IL, 0);
  check("write-back is not described", store(SVC, WINDOW), DATA(WRITE | 0x07));
  check("nor is LDM", status(ARM(SVC, "ldm r1, {r2, r3}")), DATA(0x07));
  check("fetch", fetch(SVC, WINDOW + 8), PREFETCH(0x07));
  check("HIFAR", get(HIFAR), WINDOW + 8);
  check("the guest's own faults stay its own", load(SVC, PAGE(1)), 0x07);
  check("PAR", TRANSLATE(HYP, ATS12NSOPR, WINDOW), 0xa01 | 0x07 << 1);
}

CASE(faults) {
  use_second_stage();
  WORD(FRAME(0)) = CALL;
  check("level 1", store(SVC, 0x80000000), DATA(WRITE | 0x05));
  check("level 2", store(SVC, 0x20000000), DATA(WRITE | 0x06));
  put(&stage2.pages[0], FRAME(0) | (LEAF & ~AF) | S2_ALL);
  check("access flag", store(SVC, WINDOW), DATA(WRITE | 0x0b));
  put(&stage2.pages[0], FRAME(0) | LEAF | S2_NORMAL | S2_READ | XN);
  check("readable", load(SVC, WINDOW), 0);
  check("not writable", store(SVC, WINDOW), DATA(WRITE | 0x0f));
  check("XN", fetch(SVC, WINDOW), PREFETCH(0x0f));
  put(&stage2.pages[0], FRAME(0) | LEAF | S2_NORMAL | S2_WRITE);
  check("writable", store(SVC, WINDOW), 0);
  check("not readable", load(SVC, WINDOW), DATA(TRANSFER(2, 0) | 0x0f));
}

CASE(guest_tables) {
  use_second_stage();
  use_short_tables();
  short_first[WINDOW >> 20] = PAGE(GUEST_PAGE) | PAGE_TABLE;
  WORD(FRAME(1)) = FRAME(2) | SMALL(FULL);
  WORD(FRAME(2)) = 3;
  check("unmapped", load(SVC, WINDOW), DATA(ON_WALK | 0x07));
  check("HPFAR is the table's", get(HPFAR), PAGE(GUEST_PAGE) >> 8);
  r[0] = WINDOW;
  check("for a translation operation", status(ARM(SVC, MCR(ATS1CPR))), DATA(MAINTENANCE | ON_WALK | WRITE | 0x07));
  put(&stage2.pages[GUEST_PAGE], FRAME(1) | LEAF | DEVICE | S2_READ);
  check("mapped", peek(SVC, WINDOW), 3);
  set(HCR, HCR_VM | HCR_PTW);
  flush_tlbs();
  check("HCR.PTW refuses Device memory", load(SVC, WINDOW), DATA(ON_WALK | 0x0f));
}

CASE(memory_types) {
  use_second_stage();
  set(HCR, HCR_VM | HCR_DC);
  check("HCR.DC makes memory Normal", load(SVC, FRAME(0) + 1), 0);
  put(&stage2.pages[0], FRAME(0) | LEAF | DEVICE | S2_WRITE);
  check("but Device at stage 2 prevails", store(SVC, WINDOW + 1), DATA(WRITE | 0x21));
}
