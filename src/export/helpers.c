/* The parts of a driver that are the same for every panel which needs them. */
#include "driver.h"

static const char select_text[] =
    "\nenum { FIRST_CHIP = 1, SECOND_CHIP = 2, BOTH_CHIPS = 3 };\n"
    "static unsigned chips = %s; /* those that take the next command */\n";

static const char pulse_text[] =
    "\nstatic void pulse(bool is_data, const uint8_t *bytes, size_t size)\n"
    "{\n"
    "    epd_select(chips);\n"
    "    epd_write(is_data, bytes, size);\n"
    "    epd_select(0);\n"
    "}\n";

static const char burst_text[] = "\nstatic void data(const uint8_t *bytes, size_t size)\n"
                                 "{\n"
                                 "    if (size)\n"
                                 "        %s(true, bytes, size);\n"
                                 "}\n";

static const char bytewise_text[] = "\n/* This chip needs a pulse of CS for each byte. */\n"
                                    "static void data(const uint8_t *bytes, size_t size)\n"
                                    "{\n"
                                    "    for (size_t i = 0; i < size; i++)\n"
                                    "        %s(true, bytes + i, 1);\n"
                                    "}\n";

static const char command_text[] =
    "\n/* Sends a command, which more data may follow. */\n"
    "static void command(uint8_t opcode, const uint8_t *bytes, size_t size)\n"
    "{\n"
    "%s"
    "    %s(false, &opcode, 1);\n"
    "    data(bytes, size);\n"
    "}\n";

static const char commands_text[] =
    "\nstatic void send_commands(const uint8_t *table, size_t size)\n"
    "{\n"
    "    for (size_t at = 0; at < size; at += 2u + table[at + 1]) {\n"
    "        command(table[at], table + at + 2, table[at + 1]);\n"
    "%s%s"
    "    }\n"
    "}\n"
    "\n/* Each command is its opcode, the number of its bytes, and those bytes. */\n"
    "#define COMMANDS(...)                                   \\\n"
    "    do {                                                \\\n"
    "        static const uint8_t table[] = { __VA_ARGS__ }; \\\n"
    "        send_commands(table, sizeof table);             \\\n"
    "    } while (0)\n";

static const char fill_text[] = "\nstatic void fill(uint8_t opcode, uint8_t byte, uint32_t count)\n"
                                "{\n"
                                "    command(opcode, NULL, 0);\n"
                                "    while (count--)\n"
                                "        data(&byte, 1);\n"
                                "%s"
                                "}\n";

static const char wait_text[] =
    "\n#define BUSY %s /* the pin's level */\n"
    "#define IDLE %s\n"
    "\n/* BUSY may take `lag_ms` to react to the last command. */\n"
    "static int wait_until(bool level, uint32_t lag_ms, uint32_t limit_ms)\n"
    "{\n"
    "    if (lag_ms)\n"
    "        epd_delay_ms(lag_ms);\n"
    "    while (epd_read_busy() != level) {\n"
    "        if (limit_ms-- == 0)\n"
    "            return EPD_STUCK;\n"
    "        epd_delay_ms(1);\n"
    "    }\n"
    "    return 0;\n"
    "}\n"
    "\nstatic int wait_for_refresh(uint32_t limit_ms)\n"
    "{\n"
    "    return wait_until(BUSY, 0, %d) ? EPD_NO_REFRESH : wait_until(IDLE, 0, limit_ms);\n"
    "}\n"
    "\n#define TRY(call)                  \\\n"
    "    do {                           \\\n"
    "        const int failure = call;  \\\n"
    "        if (failure)               \\\n"
    "            return failure;        \\\n"
    "    } while (0)\n";

static const char recode_text[] =
    "\n/* From the pixel codes of a frame to those of another plane. */\n"
    "struct recoding {\n"
    "    uint8_t from_bits, to_bits, pixels_per_byte, beside_glass, codes[16];\n"
    "};\n"
    "\n/* The byte that begins at pixel x of a row. */\n"
    "static uint8_t recode(const uint8_t *row, int x, const struct recoding *how)\n"
    "{\n"
    "    unsigned byte = 0;\n"
    "    for (unsigned filled = 0; filled < 8; filled += how->to_bits, x++) {\n"
    "        unsigned code = how->beside_glass;\n"
    "        if (x >= 0 && x < EPD_WIDTH) {\n"
    "            const unsigned bit = (unsigned)x * how->from_bits;\n"
    "            code = how->codes[(uint8_t)(row[bit / 8] << bit % 8) >> (8 - how->from_bits)];\n"
    "        }\n"
    "        byte = byte << how->to_bits | code;\n"
    "    }\n"
    "    return (uint8_t)byte;\n"
    "}\n";

static const char recoded_row_text[] =
    "\nstatic void data_recoded(const uint8_t *row, int x, int end, const struct recoding *how)\n"
    "{\n"
    "    for (; x < end; x += how->pixels_per_byte) {\n"
    "        const uint8_t byte = recode(row, x, how);\n"
    "        data(&byte, 1);\n"
    "    }\n"
    "}\n";

static const char pair_text[] =
    "\n/* This chip takes each pixel as its old bit and then its new one. */\n"
    "static void data_in_pairs(unsigned old, unsigned next)\n"
    "{\n"
    "    unsigned pairs = 0;\n"
    "    for (unsigned bit = 8; bit--;)\n"
    "        pairs = pairs << 2 | (old >> bit & 1u) << 1 | (next >> bit & 1u);\n"
    "    const uint8_t bytes[] = { (uint8_t)(pairs >> 8), (uint8_t)pairs };\n"
    "    data(bytes, sizeof bytes);\n"
    "}\n";

void epd_driver_write_helpers(const struct epd_driver *driver, struct epd_buffer *out)
{
    const struct epd_chip *chip = &driver->model->chip;
    const bool holds_cs = chip->spi.burst_command, pulses = chip->spi.needs_cs2 && !holds_cs;
    const char *write = pulses ? "pulse" : "epd_write",
               *end = holds_cs ? "    epd_select(0);\n" : "";
    if (epd_driver_selects(driver))
        epd_buffer_printf(out, select_text, chip->spi.needs_cs2 ? "BOTH_CHIPS" : "FIRST_CHIP");
    if (pulses)
        epd_buffer_printf(out, pulse_text);
    if (chip->spi.burst_write || holds_cs)
        epd_buffer_printf(out, burst_text, write);
    else
        epd_buffer_printf(out, bytewise_text, write);
    epd_buffer_printf(out, command_text,
                      holds_cs ? "    epd_select(chips); /* until the end of the data */\n" : "",
                      write);
    if (driver->needs & NEEDS_COMMANDS)
        epd_buffer_printf(out, commands_text, holds_cs ? "    " : "", end);
    if (driver->needs & NEEDS_FILL)
        epd_buffer_printf(out, fill_text, end);
    epd_buffer_printf(out, wait_text, chip->busy.high ? "true" : "false",
                      chip->busy.high ? "false" : "true", EPD_REFRESH_RISE_MS);
    if (driver->needs & NEEDS_RECODE)
        epd_buffer_printf(out, "%s", recode_text);
    if (driver->needs & NEEDS_RECODED_ROW)
        epd_buffer_printf(out, recoded_row_text);
    if (driver->needs & NEEDS_PAIR)
        epd_buffer_printf(out, pair_text);
}
