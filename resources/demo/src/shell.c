/* The command line on UART0. */
#include "demo.h"

#define PROMPT "demo> "
#define CONTROL_C 0x03
#define ESCAPE 0x1b
#define DELETE 0x7f

static char line[1024];
/* Keeps counting when the line is full, so that a line that is too long is refused and not cut short. */
static uint32_t length;

static void help(const char *argument);

static void echo(const char *argument)
{
    print(argument);
    print("\n");
}

static void clear(const char *argument)
{
    draw_scene();
}

static void reboot(const char *argument)
{
    print("Rebooting\n");
    watchdog_reboot();
}

static void poweroff(const char *argument)
{
    print("Powering off\n");
    uart_flush();
    axp209_power_off();
    delay_us(500000);
    print("The AXP209 did not cut the power\n");
}

static const struct command {
    const char *name, *description;
    void (*run)(const char *argument);
} commands[] = {
    {"help", "       list the commands", help},
    {"echo", " TEXT  print TEXT", echo},
    {"clear", "      wipe the paint off the screen", clear},
    {"reboot", "     reset the board with the watchdog", reboot},
    {"poweroff", "   have the AXP209 cut the power", poweroff},
};

static void help(const char *argument)
{
    for (uint32_t n = 0; n < COUNT(commands); n++) {
        print("  ");
        print(commands[n].name);
        echo(commands[n].description);
    }
}

static const char *skip_spaces(const char *text)
{
    while (*text == ' ') text++;
    return text;
}

/* What follows `word` in `text`, or null if `text` starts with another word. */
static const char *after_word(const char *text, const char *word)
{
    while (*word) {
        if (*text++ != *word++) return 0;
    }
    return *text == ' ' || !*text ? skip_spaces(text) : 0;
}

static void run(const char *text)
{
    if (!*text) return;
    for (uint32_t n = 0; n < COUNT(commands); n++) {
        const char *argument = after_word(text, commands[n].name);
        if (argument) {
            commands[n].run(argument);
            return;
        }
    }
    print("Unknown command; try help\n");
}

static void finish_line(void)
{
    print("\n");
    if (length < sizeof line) {
        line[length] = 0;
        run(skip_spaces(line));
    } else {
        print("That line is too long\n");
    }
    length = 0;
    print(PROMPT);
}

/* A character of UTF-8 is a first byte and any number that start with binary 10. */
static void erase_character(void)
{
    if (length == 0) return;
    do length--;
    while (length > 0 && length < sizeof line && (line[length] & 0xc0) == 0x80);
    print("\b \b");
}

/* Arrow keys and the like arrive as ESCAPE, "[" or "O", any parameters, and a final letter or "~". */
static bool in_escape_sequence(char byte)
{
    static enum { OUTSIDE, OPENED, INSIDE } state;
    bool was_inside = state == INSIDE && byte >= ' ';
    if (byte == ESCAPE) state = OPENED;
    else if (state == OPENED && (byte == '[' || byte == 'O')) state = INSIDE;
    else if (!was_inside || byte >= '@') state = OUTSIDE;
    return was_inside || state != OUTSIDE;
}

void shell_take(char byte)
{
    static char previous;
    bool ends_crlf = previous == '\r' && byte == '\n';
    previous = byte;
    if (ends_crlf || in_escape_sequence(byte)) return;

    if (byte == '\r' || byte == '\n') {
        finish_line();
    } else if (byte == '\b' || byte == DELETE) {
        erase_character();
    } else if (byte == CONTROL_C) {
        length = 0;
        finish_line();
    } else if (byte >= ' ') {
        if (length < sizeof line) line[length] = byte;
        length++;
        uart_write(byte);
    }
}

void shell_start(void)
{
    print("\nSunboard demo\nTouch the screen to paint. Type help for the commands.\n\n" PROMPT);
}

/* A bare prompt is simply written over. */
void shell_suspend(void)
{
    print(length == 0 ? "\r" : "\n");
}

void shell_resume(void)
{
    print(PROMPT);
    for (uint32_t n = 0; n < length && n < sizeof line; n++) uart_write(line[n]);
}
