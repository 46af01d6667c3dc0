/* The resistive touch controller (1.15). Its interrupt queues each new position. */
#include "a20.h"

#define TOUCH(offset) REGISTER(0x01c25000 + (offset))
#define SAMPLING TOUCH(0x00)
#define MODE TOUCH(0x04)
#define SENSITIVITY TOUCH(0x08)
#define FILTER TOUCH(0x0c)
#define INTERRUPT_CONTROL TOUCH(0x10)
#define STATUS TOUCH(0x14)
#define DATA TOUCH(0x24)

#define RELEASED BIT(1)
#define FLUSH BIT(4)
#define DATA_READY BIT(16)
#define WORDS_WAITING(status) ((status) >> 8 & 0x1f)
#define TOUCH_INTERRUPT 61

static volatile struct touch queue[64];
static volatile uint32_t queued, consumed;
static enum { LIFTED, SETTLED, DRAGGING } pen;

static void take_sample(uint32_t x, uint32_t y)
{
    if (pen == LIFTED) { /* the first sample is taken as the layers meet, and may be far off */
        pen = SETTLED;
        return;
    }
    struct touch last = queue[(queued - 1) % COUNT(queue)];
    bool still = pen == DRAGGING && x == last.x && y == last.y;
    if (still || queued - consumed == COUNT(queue)) return;
    queue[queued++ % COUNT(queue)] = (struct touch){x, y, .dragged = pen == DRAGGING};
    pen = DRAGGING;
}

static void on_interrupt(void)
{
    uint32_t status = STATUS;
    for (uint32_t words = WORDS_WAITING(status); words >= 2; words -= 2) {
        uint32_t x = DATA;
        take_sample(x, DATA);
    }
    if (status & RELEASED) pen = LIFTED;
    STATUS = status;
}

void touch_init(void)
{
    SAMPLING = 2 << 20 | 7 << 16 | 63; /* a 4 MHz converter, 488 samples a second */
    SENSITIVITY = 15u << 28;
    FILTER = BIT(2) | 1;               /* average the middle three of five samples */
    INTERRUPT_CONTROL = DATA_READY | 1 << 8 | FLUSH | RELEASED; /* interrupt at two words: an X and a Y */
    MODE = 5 << 12 | BIT(9) | BIT(4);  /* debounce the release; on */
    gic_attach(TOUCH_INTERRUPT, on_interrupt);
}

bool touch_has_input(void)
{
    return queued != consumed;
}

struct touch touch_read(void)
{
    struct touch touch = queue[consumed % COUNT(queue)];
    consumed++;
    return touch;
}
