/* Translation tables that map the program and the frames in place, and leave a window for a case to fill. */
#pragma once
#include "harness.h"

#define WINDOW 0x10000000
#define PAGE(n) (WINDOW + 4096 * (n))

/* Short descriptors. AP is AP[2:0]. */
#define SECTION(ap) (0x100e | ((ap) & 3) << 10 | ((ap) & 4) << 13)
#define SMALL(ap) (0x4e | ((ap) & 3) << 4 | ((ap) & 4) << 7)
#define LARGE(ap) (0x100d | ((ap) & 3) << 4 | ((ap) & 4) << 7)
enum { NO_ACCESS, KERNEL_ONLY, USER_READS, FULL, KERNEL_READS = 5, READ_ONLY = 7 };
enum { SMALL_XN = 1, SMALL_NG = 1 << 11, SMALL_DEVICE = 0x36, PAGE_TABLE = 1 };

extern u32 short_first[4096], short_pages[256];
/* For the security state that SCR.NS selects. */
void use_short_tables(void);
/* Changes a page of the window, and empties the TLBs. */
void map_short(u32 page, u32 descriptor);

/* Long descriptors. Attribute 0 is Normal memory and 1 is Device. */
enum { TABLE = 3, BLOCK = 0x701, LEAF = 0x703 };
enum { DEVICE = 1 << 2, USER = 1 << 6, RO = 1 << 7, AF = 1 << 10, NG = 1 << 11 };
enum { S2_NORMAL = 15 << 2, S2_READ = 1 << 6, S2_WRITE = 1 << 7, S2_ALL = S2_NORMAL | S2_READ | S2_WRITE };
#define PXN (1ull << 53)
#define XN (1ull << 54)
#define TTBCR_EAE (1u << 31)

struct long_tables {
  u64 first[512], low[512], ram[512], pages[512];
};
extern struct long_tables stage1, stage2;
#define WINDOW_ENTRY(tables) (tables).low[WINDOW >> 21]

void use_long_tables(void);
/* Hyp mode uses `stage1` too. */
void use_hyp_tables(void);
void use_second_stage(void);
/* Changes any long descriptor, and empties the TLBs. */
void put(u64 *entry, u64 descriptor);
void flush_tlbs(void);

/* Each gives 0, or the DFSR or IFSR of its abort, or the HSR, without IL, of an abort that went to Hyp mode. */
u32 status(enum outcome outcome);
u32 load(u32 psr, u32 address);
u32 store(u32 psr, u32 address);
/* There must be a `CALL` at the address. */
u32 fetch(u32 psr, u32 address);
#define CALL 0xef000000
/* The word that a load finds, or else its status. */
u32 peek(u32 psr, u32 address);

/* Runs an address translation operation in a mode, and gives PAR. */
#define TRANSLATE(psr, operation, address) \
  (r[0] = (address), ARM(psr, "mcr " OPERANDS("r0", operation) "isb"), get64(PAR_64))

/* Fault status. */
enum { WRITING = 1 << 11, LONG = 1 << 9, IL = 1 << 25 };
