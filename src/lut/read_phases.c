#include "notation.h"
#include "phases.h"

#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* A command while its lines come in. No two of them may disagree about a bit. */
struct command {
    struct epd_lut_table table;                          /* empty until a line speaks of it */
    const struct epd_line *first;                        /* that line */
    const struct epd_line *in_hex;                       /* its cmd or rest line */
    unsigned set_on_line[EPD_LUT_TABLE_BYTES][CHAR_BIT]; /* 0 for a bit that no line has set */
};

struct reader {
    const struct epd_lut_layout *layout;
    const struct epd_watcher *watcher;
    const struct epd_line *line;
    struct command commands[EPD_LUT_MAX_TABLES]; /* by slot */
    const struct epd_line *rows[EPD_MAX_CHANNELS];
};

static struct command *open_command(struct reader *reader, uint8_t opcode)
{
    const struct epd_lut_slot *slot = epd_lut_find_slot(reader->layout, opcode);
    struct command *command = &reader->commands[slot - reader->layout->slots];
    if (!command->first) {
        command->first = reader->line;
        command->table = epd_lut_blank_table(reader->layout, slot);
    }
    return command;
}

/* Returns the number of a line that gave one of these bits another value, or 0. */
static unsigned set_bits(const struct reader *reader, struct command *command, struct epd_bits bits,
                         unsigned value)
{
    uint8_t *byte = &command->table.bytes[bits.at];
    for (unsigned bit = bits.shift; bit < bits.shift + bits.width; bit++, value >>= 1) {
        unsigned *line = &command->set_on_line[bits.at][bit];
        const unsigned change = ((unsigned)*byte >> bit ^ value) & 1;
        if (*line && change)
            return *line;
        *line = *line ? *line : reader->line->number;
        *byte ^= (uint8_t)(change << bit);
    }
    return 0;
}

static enum epd_status check_runs(const struct reader *reader, const char *what, unsigned runs,
                                  unsigned least, unsigned width, struct epd_error *err)
{
    const unsigned most = least + (1U << width) - 1;
    if (width ? runs >= least && runs <= most : runs == 1)
        return EPD_OK;
    if (!width)
        return epd_fail(err, EPD_ERR_INPUT, "a %s cannot repeat %s; write the phases out",
                        reader->layout->name, what);
    return epd_fail(err, EPD_ERR_INPUT, "a %s runs %s %u to %u times, not %u", reader->layout->name,
                    what, least, most, runs);
}

/* NULL if the row lacks the level. Letter case counts only where the row has both. */
static const char *find_level(const struct epd_lut_row *row, char symbol)
{
    const char *level = strchr(row->levels, symbol);
    return level ? level : strchr(row->levels, tolower((unsigned char)symbol));
}

static enum epd_status check_group(const struct reader *reader, const struct epd_lut_row *row,
                                   const struct epd_group_place *place,
                                   const struct epd_spelt_group *spelt, struct epd_error *err)
{
    const char *chip = reader->layout->name;
    for (size_t p = 0; p < spelt->phase_count; p++) {
        const unsigned most = (1U << place->frames[p].width) - 1;
        if (!most)
            return epd_fail(
                err, EPD_ERR_INPUT, "a %s has at most %zu phases in a group%s; start another group",
                chip, p, place->pair_repeats[0].width ? ", and parentheses take two of them" : "");
        if (spelt->group.phases[p].frames > most)
            return epd_fail(err, EPD_ERR_INPUT,
                            "a phase of a %s has at most %u frames, not %u; split it or repeat it",
                            chip, most, spelt->group.phases[p].frames);
        if (!find_level(row, spelt->symbols[p]))
            return epd_fail(err, EPD_ERR_INPUT, "this row has no level %c; its levels are %s",
                            spelt->symbols[p], row->levels);
        EPD_TRY(check_runs(reader, "a pair of phases", spelt->group.pair_repeat[p / 2],
                           place->least_runs, place->pair_repeats[p / 2].width, err));
    }
    return check_runs(reader, "a group", spelt->group.repeat, place->least_runs,
                      place->repeat.width + place->repeat_high.width, err);
}

static enum epd_status put_group(struct reader *reader, const struct epd_lut_row *row,
                                 unsigned number, const struct epd_spelt_group *spelt,
                                 struct epd_error *err)
{
    const struct epd_group_place place = reader->layout->place(row, number);
    struct command *command = open_command(reader, row->opcode);
    EPD_TRY(check_group(reader, row, &place, spelt, err));
    const unsigned runs = spelt->phase_count ? spelt->group.repeat - place.least_runs : 0;
    struct field {
        struct epd_bits bits;
        unsigned value;
    } fields[2 + 3 * EPD_COUNT(spelt->symbols)] = {
        { place.repeat, runs }, { place.repeat_high, runs >> place.repeat.width }
    };
    for (size_t p = 0; p < EPD_COUNT(spelt->symbols); p++) {
        const bool is_used = spelt->phase_count;
        fields[2 + 3 * p] =
            (struct field){ place.levels[p],
                            is_used ? (unsigned)(find_level(row, spelt->symbols[p]) - row->levels)
                                    : 0 };
        fields[3 + 3 * p] = (struct field){ place.frames[p], spelt->group.phases[p].frames };
        fields[4 + 3 * p] =
            (struct field){ place.pair_repeats[p / 2],
                            is_used ? spelt->group.pair_repeat[p / 2] - place.least_runs : 0 };
    }
    for (const struct field *field = fields; field < fields + EPD_COUNT(fields); field++) {
        const unsigned other = set_bits(reader, command, field->bits, field->value);
        if (other && command->in_hex && other == command->in_hex->number)
            return epd_fail(err, EPD_ERR_INPUT, "line %u sets the same bits in hex; keep one",
                            other);
        if (other)
            return epd_fail(
                err, EPD_ERR_INPUT,
                "its timing differs from that on line %u. The %s has one timing for all "
                "tables, so only the levels may differ",
                other, reader->layout->name);
        if (field->value && field->bits.width && field->bits.at >= command->table.size)
            command->table.size = epd_lut_find_slot(reader->layout, row->opcode)->size;
    }
    return EPD_OK;
}

static enum epd_status take_groups(struct reader *reader, const struct epd_lut_row *row,
                                   const char *cursor, struct epd_error *err)
{
    bool has_ended = false;
    for (unsigned n = 0; n < row->groups; n++) {
        struct epd_spelt_group spelt;
        const char *none = "[]";
        const bool is_written = *cursor;
        enum epd_status status = epd_spelt_group_parse(is_written ? &cursor : &none, &spelt, err);
        if (status == EPD_OK)
            status = put_group(reader, row, n, &spelt, err);
        if (status != EPD_OK) {
            epd_error_prefix(err, "%s, group %u%s: ", row->name, n,
                             is_written ? "" : ", which is left out");
            return status;
        }
        if (has_ended && epd_group_frames(&spelt.group))
            epd_warn(reader->watcher,
                     "%s:%u: group %u of %s never runs, because an empty group ends the table",
                     reader->line->file, reader->line->number, n, row->name);
        has_ended |= reader->layout->ends_at_empty_group && !epd_group_frames(&spelt.group);
    }
    if (*cursor)
        return epd_fail(err, EPD_ERR_INPUT,
                        "%s has too many groups: a %s holds at most %u; merge some of them",
                        row->name, reader->layout->name, row->groups);
    return EPD_OK;
}

static enum epd_status take_row(struct reader *reader, struct epd_error *err)
{
    const char *text = reader->line->text, *groups = strchr(text, '[');
    const char *names[EPD_MAX_CHANNELS + 1] = { NULL };
    for (size_t i = 0; reader->layout->rows[i].name; i++)
        names[i] = reader->layout->rows[i].name;
    struct epd_word name;
    size_t length, index;
    snprintf(name.text, sizeof name.text, "%.*s", (int)strcspn(text, "[:="), text);
    const char *start = epd_text_trim(name.text, &length);
    name.text[(size_t)(start - name.text) + length] = '\0';
    EPD_TRY(epd_name_choose(start, names, "row", &index, err));
    const char *between = text + strcspn(text, "[:=");
    if (between != groups && epd_text_trim(between + 1, &length) != groups)
        return epd_fail(err, EPD_ERR_INPUT, "only groups in brackets may follow %s", start);
    if (reader->rows[index])
        return epd_fail(err, EPD_ERR_INPUT, "%s is on line %u already; keep one", names[index],
                        reader->rows[index]->number);
    reader->rows[index] = reader->line;
    return take_groups(reader, &reader->layout->rows[index], groups, err);
}

static enum epd_status fail_value(const struct reader *reader,
                                  const struct epd_lut_quantity *quantity, double value,
                                  struct epd_error *err)
{
    enum { FAR = 1000000 };
    const char *unit = epd_quantity_unit(quantity);
    const double nearest = epd_quantity_value(quantity, epd_quantity_nearest(quantity, value));
    if (isnan(nearest))
        return epd_fail(err, EPD_ERR_INPUT,
                        "no datasheet gives the frame rates of a %s; write a code, as in code:02",
                        reader->layout->name);
    return epd_fail(err, EPD_ERR_INPUT,
                    "a %s has no %s%s of %g %s; those it has lie from %.4g to %.4g %s, and the "
                    "nearest is %.4g %s",
                    reader->layout->name, quantity->hertz ? "known " : "", quantity->name, value,
                    unit, epd_quantity_value(quantity, epd_quantity_nearest(quantity, -FAR)),
                    epd_quantity_value(quantity, epd_quantity_nearest(quantity, FAR)), unit,
                    nearest, unit);
}

static enum epd_status parse_value(const struct reader *reader,
                                   const struct epd_lut_quantity *quantity, const char *text,
                                   unsigned *code, struct epd_error *err)
{
    static const char prefix[] = "code:";
    if (strncasecmp(text, prefix, strlen(prefix)) == 0) {
        uint8_t byte;
        if (!epd_parse_byte(text + strlen(prefix), &byte) || byte >> quantity->bits.width)
            return epd_fail(err, EPD_ERR_INPUT, "the codes of %s go from code:00 to code:%02x",
                            quantity->name, (1U << quantity->bits.width) - 1);
        *code = byte;
        return EPD_OK;
    }
    double value;
    EPD_TRY(epd_parse_quantity(text, quantity->hertz ? EPD_HERTZ : EPD_VOLTS, -100000, 100000,
                               &value, err));
    /* As with --vcom, a voltage that can only be negative needs no sign. */
    if (quantity->volts && quantity->volts->volts + quantity->volts->volts_per_code < 0)
        value = -fabs(value);
    *code = epd_quantity_nearest(quantity, value);
    /* Datasheets round their frame rates to whole hertz. */
    const double slack = quantity->hertz ? 0.5 : 0.001;
    return fabs(epd_quantity_value(quantity, *code) - value) <= slack
               ? EPD_OK
               : fail_value(reader, quantity, value, err);
}

static enum epd_status take_quantity(struct reader *reader, const struct epd_lut_quantity *quantity,
                                     const char *cursor, struct epd_error *err)
{
    struct command *command = open_command(reader, quantity->opcode);
    if (quantity->bits.at >= command->table.size)
        command->table.size = quantity->bits.at + 1;
    unsigned code = 0;
    for (unsigned n = 0; n == 0 || n < quantity->groups; n++) {
        if (!quantity->groups) {
            EPD_TRY(parse_value(reader, quantity, cursor, &code, err));
            cursor = "";
        } else if (n == 0 || *cursor) {
            EPD_TRY(parse_value(reader, quantity, epd_word_next(&cursor).text, &code, err));
            (void)epd_word_accept(&cursor, "Hz");
        }
        const unsigned other = set_bits(reader, command, epd_quantity_bits(quantity, n), code);
        if (other)
            return epd_fail(err, EPD_ERR_INPUT, "line %u sets %s too; keep one", other,
                            quantity->name);
    }
    if (*cursor)
        return epd_fail(err, EPD_ERR_INPUT, "a %s has at most %u groups, each with one frame rate",
                        reader->layout->name, quantity->groups);
    return EPD_OK;
}

static const struct epd_lut_quantity *find_quantity(const struct epd_lut_layout *layout,
                                                    const struct epd_word *key)
{
    for (const struct epd_lut_quantity *quantity = layout->quantities; quantity->name; quantity++)
        if (epd_word_is(key, quantity->name))
            return quantity;
    return NULL;
}

static enum epd_status take_line(struct reader *reader, struct epd_error *err)
{
    const char *cursor = reader->line->text;
    if (strchr(cursor, '['))
        return take_row(reader, err);
    const struct epd_word key = epd_word_key(&cursor);
    const char *names[16] = { "cmd", "rest" };
    for (size_t i = 0; reader->layout->quantities[i].name; i++)
        names[2 + i] = reader->layout->quantities[i].name;
    size_t index;
    if (epd_word_is(&key, "data"))
        return EPD_OK;
    EPD_TRY(epd_name_choose(key.text, names, "setting", &index, err));
    return index < 2 ? EPD_OK
                     : take_quantity(reader, &reader->layout->quantities[index - 2], cursor, err);
}

/* A cmd line sets all bits of its command, and a rest line only those that are 1. */
static enum epd_status put_hex(struct reader *reader, const struct epd_step *step, bool is_whole,
                               struct epd_error *err)
{
    struct epd_lut one = { .layout = reader->layout };
    EPD_TRY(epd_lut_set(&one, step->opcode, step->data.bytes, step->data.size, err));
    struct command *command = open_command(reader, step->opcode);
    if (command->in_hex)
        return epd_fail(err, EPD_ERR_INPUT, "command %02x comes twice; keep one", step->opcode);
    command->in_hex = reader->line;
    command->table = one.tables[0];
    for (size_t at = 0; at < command->table.size; at++)
        for (unsigned bit = 0; bit < CHAR_BIT; bit++)
            if (is_whole || command->table.bytes[at] >> bit & 1)
                command->set_on_line[at][bit] = reader->line->number;
    return EPD_OK;
}

/* Takes one line in hex, with the data lines that continue it. */
static enum epd_status take_hex(struct reader *reader, size_t count, struct epd_error *err)
{
    const struct epd_vocabulary vocabulary = { .registers = &epd_no_registers };
    struct epd_parser parser = { .vocabulary = &vocabulary };
    struct epd_script script = { 0 };
    struct epd_buffer text = { 0 };
    for (size_t i = 0; i < count; i++) {
        const char *cursor = reader->line[i].text;
        (void)epd_word_key(&cursor);
        epd_buffer_printf(&text, "%s %s", i ? "" : "cmd", cursor);
    }
    const struct epd_line line = { reader->line->file, reader->line->number,
                                   epd_buffer_text(&text) };
    enum epd_status status = epd_buffer_check(&text, err);
    if (status == EPD_OK)
        status = epd_script_parse(&parser, &line, 1, &script, err);
    if (status == EPD_OK)
        status = epd_line_blame(
            &line, put_hex(reader, script.steps, epd_line_has_key(reader->line, "cmd"), err), err);
    epd_script_free(&script);
    epd_buffer_free(&text);
    return status;
}

static enum epd_status take_all_hex(struct reader *reader, const struct epd_line *lines,
                                    size_t count, struct epd_error *err)
{
    for (size_t i = 0, taken; i < count; i += taken) {
        reader->line = &lines[i];
        taken = 1;
        if (epd_line_has_key(reader->line, "data"))
            return epd_fail_at(reader->line, err, EPD_ERR_INPUT,
                               "a data line must follow a cmd line");
        if (!epd_line_has_key(reader->line, "cmd") && !epd_line_has_key(reader->line, "rest"))
            continue;
        while (i + taken < count && epd_line_has_key(&lines[i + taken], "data"))
            taken++;
        EPD_TRY(take_hex(reader, taken, err));
    }
    return EPD_OK;
}

static bool is_set(const struct command *command, struct epd_bits bits)
{
    for (unsigned bit = bits.shift; bit < bits.shift + bits.width; bit++)
        if (!command->set_on_line[bits.at][bit])
            return false;
    return true;
}

/* A part that is left out would be sent as zeros, which is a rate, a voltage or a row too. */
static const char *find_missing_part(const struct reader *reader, const struct command *command)
{
    const struct epd_lut_table *table = &command->table;
    if (command->in_hex && epd_line_has_key(command->in_hex, "cmd"))
        return NULL;
    for (const struct epd_lut_row *row = reader->layout->rows; row->name; row++)
        if (row->opcode == table->opcode && !reader->rows[row - reader->layout->rows])
            return row->name;
    for (const struct epd_lut_quantity *quantity = reader->layout->quantities; quantity->name;
         quantity++)
        if (quantity->opcode == table->opcode && quantity->bits.at < table->size &&
            !is_set(command, epd_quantity_bits(quantity, 0)))
            return quantity->name;
    return NULL;
}

static enum epd_status gather(const struct reader *reader, struct epd_lut *lut,
                              struct epd_error *err)
{
    for (const struct command *command = reader->commands;
         command < reader->commands + EPD_COUNT(reader->commands); command++) {
        const struct epd_lut_table *table = &command->table;
        if (!command->first)
            continue;
        const char *missing = find_missing_part(reader, command);
        const enum epd_status status =
            missing
                ? epd_fail(err, EPD_ERR_INPUT,
                           "a %s takes this together with %s, in command %02x; add a line for %s",
                           reader->layout->name, missing, table->opcode, missing)
                : epd_lut_set(lut, table->opcode, table->bytes, table->size, err);
        EPD_TRY(epd_line_blame(command->first, status, err));
    }
    return EPD_OK;
}

bool epd_lut_has_phases(const struct epd_lut_layout *layout, const struct epd_line *lines,
                        size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const char *cursor = lines[i].text;
        const struct epd_word key = epd_word_key(&cursor);
        if (strchr(lines[i].text + 1, '[')
                ? !epd_line_has_key(&lines[i], "cmd") && !epd_line_has_key(&lines[i], "data")
                : find_quantity(layout, &key) != NULL)
            return true;
    }
    return false;
}

enum epd_status epd_lut_read_phases(const struct epd_line *lines, size_t count,
                                    const struct epd_watcher *watcher, struct epd_lut *lut,
                                    struct epd_error *err)
{
    struct reader reader = { .layout = lut->layout, .watcher = watcher };
    EPD_TRY(take_all_hex(&reader, lines, count, err));
    for (reader.line = lines; reader.line < lines + count; reader.line++)
        EPD_TRY(epd_line_blame(reader.line, take_line(&reader, err), err));
    return gather(&reader, lut, err);
}
