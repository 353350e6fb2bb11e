#include "notation.h"
#include "phases.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* `rest` starts as a copy of the table, and loses every bit that a line has told. */
static unsigned take_bits(struct epd_lut_table *rest, const struct epd_lut_table *table,
                          struct epd_bits bits)
{
    if (bits.at < rest->size)
        rest->bytes[bits.at] &= (uint8_t) ~(((1U << bits.width) - 1) << bits.shift);
    return epd_bits_get(table, bits);
}

static struct epd_spelt_group spell(const struct epd_lut *lut, const struct epd_lut_row *row,
                                    unsigned number, struct epd_lut_table *rest)
{
    const struct epd_lut_table *table = epd_lut_get(lut, row->opcode);
    const struct epd_group_place place = lut->layout->place(row, number);
    struct epd_spelt_group spelt = { .group = epd_lut_group_at(lut, row, number) };
    unsigned any = take_bits(rest, table, place.repeat) | take_bits(rest, table, place.repeat_high);
    for (size_t p = 0; p < EPD_COUNT(spelt.symbols) && place.frames[p].width; p++) {
        const unsigned level = take_bits(rest, table, place.levels[p]),
                       frames = take_bits(rest, table, place.frames[p]);
        any |= level | frames | take_bits(rest, table, place.pair_repeats[p / 2]);
        spelt.symbols[p] = row->levels[level];
        if (level || frames || p == 0 || (p % 2 == 0 && spelt.group.pair_repeat[p / 2] != 1))
            spelt.phase_count = p + 1;
    }
    spelt.phase_count = any ? spelt.phase_count : 0;
    return spelt;
}

static void write_row(const struct epd_lut *lut, const struct epd_lut_row *row,
                      struct epd_lut_table *rest, struct epd_buffer *out)
{
    struct epd_spelt_group groups[EPD_MAX_GROUPS] = { 0 };
    size_t count = 1;
    for (unsigned n = 0; n < row->groups; n++) {
        groups[n] = spell(lut, row, n, rest);
        count = groups[n].phase_count ? n + 1 : count;
    }
    epd_buffer_printf(out, "%-6s", row->name);
    for (size_t n = 0; n < count; n++)
        epd_spelt_group_format(&groups[n], out);
    epd_buffer_printf(out, "    # %s\n", epd_lut_role(lut, row));
}

/* A value stands for its code only if it is read back as that code. */
static void write_value(const struct epd_lut_quantity *quantity, unsigned code,
                        struct epd_buffer *out)
{
    char number[32];
    const double value = epd_quantity_value(quantity, code);
    snprintf(number, sizeof number, "%.4g", value);
    if (!isnan(value) && epd_quantity_nearest(quantity, strtod(number, NULL)) == code)
        epd_buffer_printf(out, " %s%s", number, epd_quantity_unit(quantity));
    else
        epd_buffer_printf(out, " code:%02x", code);
}

static void write_quantity(const struct epd_lut_table *table,
                           const struct epd_lut_quantity *quantity, struct epd_lut_table *rest,
                           struct epd_buffer *out)
{
    unsigned codes[EPD_MAX_GROUPS] = { 0 };
    size_t count = 1;
    for (unsigned n = 0; n == 0 || n < quantity->groups; n++) {
        codes[n] = take_bits(rest, table, epd_quantity_bits(quantity, n));
        count = n && codes[n] != codes[n - 1] ? n + 1 : count;
    }
    epd_buffer_printf(out, "%s", quantity->name);
    const size_t start = out->size;
    for (size_t n = 0; n < count; n++)
        write_value(quantity, codes[n], out);
    const double value = epd_quantity_value(quantity, codes[0]);
    const bool is_code = !out->failed && strstr(epd_buffer_text(out) + start, "code:");
    if (count > 1)
        epd_buffer_printf(out, "    # by group; the last is for all that follow");
    else if (is_code && isnan(value))
        epd_buffer_printf(out, "    # no datasheet gives its value");
    else if (is_code)
        epd_buffer_printf(out, "    # another code for %.4g %s", value,
                          epd_quantity_unit(quantity));
    epd_buffer_printf(out, "\n");
}

static void write_bytes(const char *key, const struct epd_lut_table *table, const char *remark,
                        struct epd_buffer *out)
{
    enum { SHORTEST_RUN = 5 };
    epd_buffer_printf(out, "%s %02x", key, table->opcode);
    for (size_t at = 0, run; at < table->size; at += run) {
        for (run = 1; at + run < table->size && table->bytes[at + run] == table->bytes[at];)
            run++;
        run = run < SHORTEST_RUN ? 1 : run;
        epd_buffer_printf(out, run > 1 ? " %02x*%zu" : " %02x", table->bytes[at], run);
    }
    epd_buffer_printf(out, "    # %s\n", remark);
}

static void write_command(const struct epd_lut *lut, const struct epd_lut_slot *slot,
                          struct epd_buffer *settings, struct epd_buffer *rows,
                          struct epd_buffer *others)
{
    const struct epd_lut_table *table = epd_lut_get(lut, slot->opcode);
    struct epd_lut_table rest = *table, blank = epd_lut_blank_table(lut->layout, slot);
    const size_t told = settings->size + rows->size;
    for (const struct epd_lut_quantity *quantity = lut->layout->quantities; quantity->name;
         quantity++) {
        if (quantity->opcode != slot->opcode || quantity->bits.at >= table->size)
            continue;
        write_quantity(table, quantity, &rest, settings);
        blank.size = quantity->bits.at < blank.size ? blank.size : quantity->bits.at + 1;
    }
    for (const struct epd_lut_row *row = lut->layout->rows; row->name; row++)
        if (row->opcode == slot->opcode)
            write_row(lut, row, &rest, rows);
    if (told == settings->size + rows->size)
        write_bytes("cmd", table, slot->name, others);
    else if (rest.size != blank.size || memcmp(rest.bytes, blank.bytes, rest.size) != 0)
        write_bytes("rest", &rest, "its length, and the bits that no line above sets", others);
}

void epd_lut_write_phases(const struct epd_lut *lut, struct epd_buffer *out)
{
    struct epd_buffer parts[3] = { 0 };
    for (const struct epd_lut_slot *slot = lut->layout->slots; slot->name; slot++)
        if (epd_lut_get(lut, slot->opcode))
            write_command(lut, slot, &parts[0], &parts[1], &parts[2]);
    epd_buffer_printf(out,
                      "%s%s# A phase is level:frames (+ high, - low, 0 ground, w weak, v weak low, "
                      "z floating).\n%s%s%s",
                      epd_buffer_text(&parts[0]), parts[0].size ? "\n" : "",
                      epd_buffer_text(&parts[1]), parts[2].size ? "\n" : "",
                      epd_buffer_text(&parts[2]));
    for (size_t i = 0; i < EPD_COUNT(parts); i++) {
        out->failed |= parts[i].failed;
        epd_buffer_free(&parts[i]);
    }
}
