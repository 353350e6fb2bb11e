/* Questions about what a chip holds. */
#include "epd/playback.h"

#include <string.h>

bool epd_contents_find_lut(const struct epd_chip_contents *contents, const struct epd_chip *chip,
                           const struct epd_lut_layout *layout, struct epd_lut *lut)
{
    struct epd_step steps[EPD_COUNT(contents->registers)];
    struct epd_script registers = { .steps = steps };
    for (size_t opcode = 0; opcode < EPD_COUNT(steps); opcode++)
        if (contents->registers[opcode])
            steps[registers.count++] = *contents->registers[opcode];
    layout = layout || !chip ? layout : epd_chip_mode_layout(chip, &registers);
    const bool is_found = layout && epd_lut_extract(layout, &registers, lut);
    lut->layout = layout;
    return is_found;
}

uint8_t epd_contents_byte(const struct epd_chip_contents *contents, uint8_t opcode, size_t index,
                          uint8_t otherwise)
{
    const struct epd_step *step = contents->registers[opcode];
    return step && index < step->data.size ? step->data.bytes[index] : otherwise;
}

unsigned epd_ram_code(const struct epd_ram *ram, size_t x, size_t y)
{
    const size_t bit = x * ram->bits, at = y * ram->row_bytes + bit / 8;
    const unsigned byte = at < ram->bytes.size ? ram->bytes.bytes[at] : 0xff;
    return byte >> (8 - ram->bits - bit % 8) & ((1U << ram->bits) - 1);
}

bool epd_ram_is_blank(const struct epd_ram *ram)
{
    return !ram->bytes.size ||
           memcmp(ram->bytes.bytes, ram->bytes.bytes + 1, ram->bytes.size - 1) == 0;
}
