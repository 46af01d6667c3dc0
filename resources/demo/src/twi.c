/* TWI0 (6.2) as a polled I2C master at 400 kHz. */
#include "a20.h"

#define TWI(offset) REGISTER(0x01c2ac00 + (offset))
#define DATA TWI(0x08)
#define CONTROL TWI(0x0c)
#define STATUS TWI(0x10)
#define CLOCK TWI(0x14)

#define BUS_ENABLE BIT(6)
#define START BIT(5)
#define STOP BIT(4)
#define STEP_DONE BIT(3)

enum status { STARTED = 0x08, ADDRESS_ACKNOWLEDGED = 0x18, DATA_ACKNOWLEDGED = 0x28 };

void twi_init(void)
{
    CCU_APB1_GATES |= BIT(0);
    pin_set_function(PORT_B(0), 2);
    pin_set_function(PORT_B(1), 2);
    CLOCK = 5 << 3; /* 24 MHz / 10 / (5 + 1) */
    CONTROL = BUS_ENABLE;
}

/* Writing STEP_DONE as zero lets the controller take its next step. */
static bool step(uint32_t request, enum status expected)
{
    CONTROL = BUS_ENABLE | request;
    return await_bits(&CONTROL, STEP_DONE, STEP_DONE) && STATUS == expected;
}

static bool send(uint8_t byte, enum status expected)
{
    DATA = byte;
    return step(0, expected);
}

bool twi_write_register(uint8_t device, uint8_t reg, uint8_t value)
{
    bool acknowledged = step(START, STARTED) && send(device << 1, ADDRESS_ACKNOWLEDGED) &&
                        send(reg, DATA_ACKNOWLEDGED) && send(value, DATA_ACKNOWLEDGED);
    CONTROL = BUS_ENABLE | STOP;
    return await_bits(&CONTROL, STOP, 0) && acknowledged;
}
