/* The bare-metal case: sorts pseudo-random numbers again and again, and prints a CRC-32 of them all. */
#include "firmware.h"

#define COUNT 2048
#define PASSES 600

static uint32_t numbers[COUNT];

static uint32_t next_random(uint32_t state)
{
    state ^= state << 13;
    state ^= state >> 17;
    return state ^ state << 5;
}

static void sort(uint32_t *first, uint32_t *end)
{
    if (end - first < 2) return;
    uint32_t pivot = end[-1], *split = first;
    for (uint32_t *place = first; place < end; place++) {
        uint32_t value = *place;
        if (value > pivot) continue;
        *place = *split;
        *split++ = value;
    }
    sort(first, split - 1);
    sort(split, end);
}

static uint32_t crc32(uint32_t crc, uint32_t word)
{
    crc ^= word;
    for (int bit = 0; bit < 32; bit++) crc = crc & 1 ? crc >> 1 ^ 0xedb88320 : crc >> 1;
    return crc;
}

int main(void)
{
    uint32_t state = 1, crc = ~0u;
    for (int pass = 0; pass < PASSES; pass++) {
        for (int index = 0; index < COUNT; index++) numbers[index] = state = next_random(state);
        sort(numbers, numbers + COUNT);
        for (int index = 0; index < COUNT; index++) crc = crc32(crc, numbers[index]);
    }
    show("checksum", ~crc);
    return 0;
}
