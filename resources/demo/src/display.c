/* 1280x720 at 60 Hz: backend 0 (5.4) reads the frame buffer, TCON 0 (5.1) times it, the HDMI encoder (5.2) sends it. */
#include "a20.h"

#define PLL3 CCU(0x010)
#define DRAM_GATES CCU(0x100)
#define BACKEND_CLOCK CCU(0x104)
#define TCON_CHANNEL0_CLOCK CCU(0x118)
#define TCON_CHANNEL1_CLOCK CCU(0x12c)
#define HDMI_CLOCK CCU(0x150)
#define RELEASE_RESET BIT(30)

#define BACKEND(offset) REGISTER(0x01e60000 + (offset))
#define TCON(offset) REGISTER(0x01c0c000 + (offset))
#define HDMI(offset) REGISTER(0x01c16000 + (offset))
#define ENABLE BIT(31)

/* The standard timing of 720p, in pixels and lines. Both sync pulses are positive. */
enum { H_FRONT = 110, H_SYNC = 40, H_BACK = 220, H_TOTAL = SCREEN_WIDTH + H_FRONT + H_SYNC + H_BACK };
enum { V_FRONT = 5, V_SYNC = 5, V_BACK = 20, V_TOTAL = SCREEN_HEIGHT + V_FRONT + V_SYNC + V_BACK };
/* 297 MHz from PLL3, over this, is the 74.25 MHz pixel clock. */
enum { PIXEL_DIVIDER = 4 };

/* Two counts in one register, each stored less one. */
static uint32_t pair(uint32_t high, uint32_t low)
{
    return (high - 1) << 16 | (low - 1);
}

static void start_clocks(void)
{
    PLL3 = CCU_ENABLE | BIT(15) | 297 / 3;
    delay_us(500);
    CCU_AHB_GATES1 |= BIT(12) | BIT(11) | BIT(4); /* backend, HDMI, TCON */
    DRAM_GATES |= BIT(26);
    BACKEND_CLOCK = CCU_ENABLE | RELEASE_RESET;
    TCON_CHANNEL0_CLOCK = RELEASE_RESET;
    TCON_CHANNEL1_CLOCK = CCU_ENABLE | BIT(15) | (PIXEL_DIVIDER - 1);
    HDMI_CLOCK = CCU_ENABLE;
}

static void start_backend(void)
{
    const uint32_t address = (uint32_t)FRAME_BUFFER - DRAM_BASE; /* the backend sees DRAM at 0 */
    for (uint32_t offset = 0x800; offset < 0x1000; offset += 4) BACKEND(offset) = 0; /* a reset does not clear them */
    BACKEND(0x800) = BIT(0);                            /* on */
    BACKEND(0x808) = pair(SCREEN_HEIGHT, SCREEN_WIDTH); /* size of the screen */
    BACKEND(0x810) = pair(SCREEN_HEIGHT, SCREEN_WIDTH); /* and of layer 0 */
    BACKEND(0x840) = SCREEN_WIDTH * 32;                 /* its stride and address, both in bits */
    BACKEND(0x850) = address << 3;
    BACKEND(0x860) = address >> 29;
    BACKEND(0x8a0) = 9 << 8;                            /* XRGB8888 */
    BACKEND(0x800) |= BIT(8);                           /* show layer 0 */
    BACKEND(0x870) = BIT(0);                            /* take these settings */
    BACKEND(0x800) |= BIT(1);                           /* start */
}

static void start_tcon(void)
{
    TCON(0x90) = ENABLE | (V_TOTAL - SCREEN_HEIGHT - 2) << 4; /* channel 1, and its start delay in lines */
    TCON(0x94) = pair(SCREEN_WIDTH, SCREEN_HEIGHT);           /* size as it comes in, is scaled and goes out */
    TCON(0x98) = pair(SCREEN_WIDTH, SCREEN_HEIGHT);
    TCON(0x9c) = pair(SCREEN_WIDTH, SCREEN_HEIGHT);
    TCON(0xa0) = pair(H_TOTAL, H_SYNC + H_BACK);
    TCON(0xa4) = 2 * V_TOTAL << 16 | (V_SYNC + V_BACK - 1);   /* the total is in half lines */
    TCON(0xa8) = pair(H_SYNC, V_SYNC);
    TCON(0x00) = ENABLE | BIT(0);                             /* on, putting out channel 1 */
}

/* Sends DVI signalling, which every HDMI monitor takes and which needs no info frames. */
static void start_hdmi(void)
{
    HDMI(0x004) = ENABLE;
    HDMI(0x200) = 0xfe800000;                         /* the pads' analogue settings */
    HDMI(0x204) = 0x00d8c830 | BIT(6);
    HDMI(0x208) = 0xfa4ef708 | PIXEL_DIVIDER << 4;    /* the serialiser's PLL */
    HDMI(0x20c) = 0;                                  /* fed by PLL3 */
    HDMI(0x300) = BIT(27);                            /* follow the TCON's sync */
    HDMI(0x014) = pair(SCREEN_HEIGHT, SCREEN_WIDTH);
    HDMI(0x018) = pair(V_SYNC + V_BACK, H_SYNC + H_BACK);
    HDMI(0x01c) = pair(V_FRONT, H_FRONT);
    HDMI(0x020) = pair(V_SYNC, H_SYNC);
    HDMI(0x024) = 0x3e0 << 16 | BIT(1) | BIT(0);      /* the clock lane's pattern; sync polarities */
    delay_us(100);
    HDMI(0x010) = ENABLE;
}

void display_init(void)
{
    start_clocks();
    start_backend();
    start_tcon();
    start_hdmi();
}
