/* The DRAM controller, for the OLinuXino-MICRO's two 4 Gbit DDR3 chips at 384 MHz. The manual omits its registers. */
#include "a20.h"

#define PLL5 CCU(0x20)
#define MEMORY_BUS_CLOCK CCU(0x15c)

#define DRAM(offset) REGISTER(0x01c01000 + (offset))
#define CONTROL DRAM(0x000)
#define GEOMETRY DRAM(0x004)
#define STATUS DRAM(0x00c)
#define REFRESH DRAM(0x010)
#define TIMING(n) DRAM(0x014 + 4 * (n))
#define START_DELAY DRAM(0x0b4)
#define DDR3_MODE(n) DRAM(0x1f0 + 4 * (n))
#define DLL(n) DRAM(0x204 + 4 * (n))
#define PADS DRAM(0x230)
#define PAD_POWER_SAVE DRAM(0x23c)
#define HOST_PORT(n) DRAM(0x250 + 4 * (n))

#define PASSIVE_STROBE_WINDOW BIT(14)
#define DRIFT_COMPENSATION BIT(17)
#define INTERFACE_OFF BIT(28)
#define TRAIN BIT(30)
#define INITIALISE BIT(31)
#define TRAINING_ERRORS (BIT(20) | BIT(21))
#define DLL_RUN BIT(30)
#define DLL_OFF BIT(31)
#define PAD_RELEASE_RESET BIT(12)
#define PAD_CLOCK_OUT BIT(16)

#define MHZ 384
#define CYCLES(nanoseconds) (((nanoseconds) * MHZ + 999) / 1000)

static void start_clocks(void)
{
    const uint32_t factors = 3 << 16 | 0x1f << 8 | 3 << 4 | 3, vco_gain = BIT(19), dram_output = BIT(29);
    PLL5 = (PLL5 & ~(factors | vco_gain)) | CCU_ENABLE | MHZ / 24 << 8 | 1 << 4 | 1; /* 768 MHz, halved for DRAM */
    delay_us(5500);
    PLL5 |= dram_output;
    MEMORY_BUS_CLOCK = CCU_ENABLE | 1 << 24 | (4 - 1); /* twice PLL6, over 4: 300 MHz */
    CCU_AHB_GATES0 |= BIT(14) | BIT(15);
    delay_us(25);
}

/* Delay-locked loop 0 times the commands; 1 to 4 time a byte of data each. */
static void start_dll(uint32_t n)
{
    uint32_t settings = DLL(n) & ~(DLL_OFF | DLL_RUN);
    DLL(n) = settings | DLL_OFF;
    delay_us(2);
    DLL(n) = settings;
    delay_us(25);
    DLL(n) = settings | DLL_RUN;
    delay_us(25);
}

/* DDR3 wants 200 us in reset, and then 500 us of rest. */
static void reset_chips(void)
{
    START_DELAY |= 0x1ffff;
    PADS = (PADS | PAD_CLOCK_OUT) & ~PAD_RELEASE_RESET;
    delay_us(200);
    PADS |= PAD_RELEASE_RESET;
    delay_us(500);
}

static void set_timings(void)
{
    REFRESH = CYCLES(7800) << 8 | CYCLES(300);
    TIMING(0) = 0x288f6690; /* 6-6-6-15 */
    TIMING(1) = 0xa0a0;
    TIMING(2) = 0x22a00;
    DDR3_MODE(0) = BIT(12) | 2 << 9 | 2 << 4; /* fast wake, write recovery 6, CAS latency 6 */
    DDR3_MODE(1) = BIT(2);                    /* 60 ohm termination */
    DDR3_MODE(2) = 0;
    DDR3_MODE(3) = 0;
}

static bool run(uint32_t operation)
{
    CONTROL |= operation;
    return await_bits(&CONTROL, operation, 0);
}

/* Ports 0 to 7 serve the processor and slow masters, 16 and up the display and other streams. */
static void open_host_ports(void)
{
    for (uint32_t port = 0; port < 8; port++) HOST_PORT(port) = 0x0301;
    for (uint32_t port = 16; port < 28; port++) HOST_PORT(port) = 0x1035;
}

bool dram_init(void)
{
    start_clocks();
    PAD_POWER_SAVE = 0x16510000;
    PADS = (PADS & ~(3 << 28 | PAD_CLOCK_OUT | 3)) | 3 << 13 | 0xffc;
    CONTROL = (CONTROL & ~(INITIALISE | DRIFT_COMPENSATION)) | INTERFACE_OFF | PASSIVE_STROBE_WINDOW;
    start_dll(0);
    GEOMETRY = 1 << 13 | BIT(12) | 3 << 6 | 4 << 3 | 2 << 1 | 1; /* interleaved, 32 bits, 4 Gbit x16, DDR3 */
    reset_chips();
    for (uint32_t lane = 1; lane <= 4; lane++) start_dll(lane);
    set_timings();
    if (!run(INITIALISE)) return false;

    CONTROL &= ~INTERFACE_OFF;
    STATUS &= ~TRAINING_ERRORS;
    if (!run(TRAIN) || STATUS & TRAINING_ERRORS) return false;
    open_host_ports();
    return true;
}
