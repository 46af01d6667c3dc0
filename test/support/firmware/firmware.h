#include <stdint.h>

#define WORD_AT(address) (*(volatile uint32_t *)(address))

/* Prints a name and eight hexadecimal digits on a line of UART0. */
void show(const char *name, uint32_t value);
int main(void);
