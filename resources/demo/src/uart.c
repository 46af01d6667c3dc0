/* UART0 (6.4) at 115200 baud, 8N1. Output is polled; input is gathered by interrupt. */
#include "a20.h"

#define UART(offset) REGISTER(0x01c28000 + (offset))
#define DATA UART(0x00)
#define DIVISOR_LOW UART(0x00)
#define DIVISOR_HIGH UART(0x04)
#define INTERRUPT_ENABLE UART(0x04)
#define FIFO_CONTROL UART(0x08)
#define LINE_CONTROL UART(0x0c)
#define LINE_STATUS UART(0x14)
#define STATUS UART(0x7c)

#define RECEIVE_INTERRUPT BIT(0)
#define DIVISOR_ACCESS BIT(7)
#define EIGHT_BITS 3
#define DATA_READY BIT(0)
#define TRANSMITTER_EMPTY BIT(6)
#define TRANSMIT_FIFO_NOT_FULL BIT(1)
#define UART0_INTERRUPT 33

static volatile char input[2048];
static volatile uint32_t received, consumed;

/* With the buffer full, bytes wait in the UART's own FIFO until `uart_read` has made room. */
static void on_interrupt(void)
{
    (void)STATUS; /* reading it clears the "busy" interrupt, which cannot be masked */
    while (LINE_STATUS & DATA_READY) {
        if (received - consumed == sizeof input) {
            INTERRUPT_ENABLE = 0;
            return;
        }
        input[received++ % sizeof input] = DATA;
    }
}

void uart_init(void)
{
    CCU_APB1_GATES |= BIT(16);
    LINE_CONTROL = DIVISOR_ACCESS;
    DIVISOR_HIGH = 0;
    DIVISOR_LOW = 24000000 / 16 / 115200;
    LINE_CONTROL = EIGHT_BITS;
    FIFO_CONTROL = BIT(0);

    pin_set_function(PORT_B(22), 2);
    pin_set_function(PORT_B(23), 2);
    pin_pull_up(PORT_B(23));

    gic_attach(UART0_INTERRUPT, on_interrupt);
    INTERRUPT_ENABLE = RECEIVE_INTERRUPT;
}

bool uart_has_input(void)
{
    return received != consumed;
}

char uart_read(void)
{
    char byte = input[consumed % sizeof input];
    consumed++;
    INTERRUPT_ENABLE = RECEIVE_INTERRUPT;
    return byte;
}

void uart_write(char byte)
{
    while (!(STATUS & TRANSMIT_FIFO_NOT_FULL)) {}
    DATA = byte;
}

void uart_flush(void)
{
    while (!(LINE_STATUS & TRANSMITTER_EMPTY)) {}
}

void print(const char *text)
{
    for (; *text; text++) {
        if (*text == '\n') uart_write('\r');
        uart_write(*text);
    }
}

void print_number(uint32_t number)
{
    if (number >= 10) print_number(number / 10);
    uart_write('0' + number % 10);
}
