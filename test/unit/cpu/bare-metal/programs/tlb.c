/* TLB maintenance. A stale entry may be dropped at any time, so only that the new one is seen can be checked. */
#include "tables.h"

enum { ASID = 5 };
static u32 seen;

/* What both privileges find in the window, a digit each. Frame n holds n. */
static void look(void) {
  seen = peek(SVC, WINDOW) << 4 | peek(USR, WINDOW);
}

static void prepare(void) {
  use_short_tables();
  set(CONTEXTIDR, ASID);
  for (u32 frame = 1; frame <= 2; frame++) WORD(FRAME(frame)) = frame;
}

static void join_address_space(void) {
  reset_system();
  set(TTBR0, short_first);
  set(DACR, 1);
  set(CONTEXTIDR, ASID);
  set(SCTLR, SCTLR_RESET | SCTLR_M);
  look();
}

/* Fills both cores' TLBs from frame 1, and then points the table at frame 2. */
static void make_stale(u32 flags) {
  map_short(0, FRAME(1) | SMALL(FULL) | flags);
  look();
  on_other_core(join_address_space);
  short_pages[0] = FRAME(2) | SMALL(FULL) | flags;
}

#define AFTER(flags, operand, ...) (make_stale(flags), r[0] = (operand), ARM(SVC, "dsb;" MCR(__VA_ARGS__) "dsb; isb"))
#define HERE(...) (AFTER(__VA_ARGS__), look(), seen)
#define THERE(...) (AFTER(__VA_ARGS__), on_other_core(look), seen)

CASE(on_this_core) {
  prepare();
  check("TLBIALL", HERE(0, 0, TLBIALL), 0x22);
  check("TLBIMVA", HERE(SMALL_NG, WINDOW | ASID, TLBIMVA), 0x22);
  check("TLBIMVA of a global page ignores the ASID", HERE(0, WINDOW | 9, TLBIMVA), 0x22);
  check("TLBIASID", HERE(SMALL_NG, ASID, TLBIASID), 0x22);
  check("TLBIMVAA", HERE(SMALL_NG, WINDOW, TLBIMVAA), 0x22);
  check("TLBIMVAIS", HERE(0, WINDOW, TLBIMVAIS), 0x22);
  check("not for User mode", ARM(USR, MCR(TLBIALL)), UNDEFINED);
}

CASE(broadcast) {
  prepare();
  check("TLBIALLIS", THERE(0, 0, TLBIALLIS), 0x22);
  check("TLBIMVAIS", THERE(SMALL_NG, WINDOW | ASID, TLBIMVAIS), 0x22);
  check("TLBIASIDIS", THERE(SMALL_NG, ASID, TLBIASIDIS), 0x22);
  check("TLBIMVAAIS", THERE(SMALL_NG, WINDOW, TLBIMVAAIS), 0x22);
  set(HCR, HCR_FB);
  check("forced by HCR.FB", THERE(0, 0, TLBIALL), 0x22);
}

CASE(address_spaces) {
  prepare();
  make_stale(SMALL_NG);
  set(CONTEXTIDR, ASID + 1);
  look();
  check("another ASID walks afresh", seen, 0x22);
  r[0] = ASID;
  ARM(SVC, MCR(TLBIASID) "dsb");
  set(CONTEXTIDR, ASID);
  look();
  check("one that was invalidated while away", seen, 0x22);
}

CASE(any_address_in_a_section) {
  prepare();
  WORD(FRAME(0x101)) = 3;
  short_first[WINDOW >> 20] = FRAME(0) | SECTION(FULL);
  flush_tlbs();
  check("before", peek(SVC, PAGE(1)), 1);
  short_first[WINDOW >> 20] = FRAME(0x100) | SECTION(FULL);
  r[0] = PAGE(0x80);
  ARM(SVC, "dsb;" MCR(TLBIMVA) "dsb; isb");
  check("after", peek(SVC, PAGE(1)), 3);
}

CASE(faults_are_not_kept) {
  prepare();
  check("before", load(SVC, WINDOW), 0x07);
  short_pages[0] = FRAME(1) | SMALL(FULL);
  check("after", peek(SVC, WINDOW), 1);
}
