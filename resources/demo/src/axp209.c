/* The board's power management chip, on TWI0. */
#include "a20.h"

#define ADDRESS 0x34
#define DCDC2_VOLTAGE 0x23 /* the processor */
#define DCDC3_VOLTAGE 0x27 /* the rest of the chip */
#define SHUTDOWN 0x32

#define MILLIVOLTS(n) (((n) - 700) / 25)

bool axp209_raise_voltages(void)
{
    bool raised = twi_write_register(ADDRESS, DCDC2_VOLTAGE, MILLIVOLTS(1400)) &&
                  twi_write_register(ADDRESS, DCDC3_VOLTAGE, MILLIVOLTS(1250));
    delay_us(1000); /* they ramp */
    return raised;
}

bool axp209_power_off(void)
{
    return twi_write_register(ADDRESS, SHUTDOWN, BIT(7));
}
