#include "firmware.h"

#define UART0(offset) WORD_AT(0x01c28000 + (offset))

static void put(char character)
{
    while (!(UART0(0x14) & 1 << 5)) {} /* room to send */
    UART0(0) = character;
}

static void print(const char *text)
{
    while (*text) put(*text++);
}

void show(const char *name, uint32_t value)
{
    print(name);
    put(' ');
    for (int shift = 28; shift >= 0; shift -= 4) put("0123456789abcdef"[value >> shift & 15]);
    put('\n');
}

void run_main(void)
{
    WORD_AT(0x01c2006c) |= 1 << 16;    /* the UART's clock */
    WORD_AT(0x01c2082c) = 0x22 << 24;  /* its pins, PB22 and PB23 */
    UART0(0x0c) = 0x80;                /* 115200 baud */
    UART0(0) = 13;
    UART0(0x0c) = 3;                   /* 8N1 */
    print("begin\n");
    main();
    print("end\n");
}
