#include "read_arrays.h"

#include "table_names.h"
#include "tables.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { WHITE_TO_BLACK = 0x23, BLACK_TO_BLACK = 0x24, FIRST_TABLE = 0x20, MAX_COMMANDS = 64 };
_Static_assert((int)MAX_COMMANDS >= (int)EPD_LUT_MAX_TABLES, "a list has room for a waveform");

/* The arrays that together make one waveform. */
struct parts {
    const char *name;
    bool has_strangers; /* commands that are no part of a waveform, and are passed over */
    size_t count;
    struct part {
        struct epd_array *array;
        uint8_t opcode;
        bool is_numbered;
    } of[MAX_COMMANDS];
};

/* C fills an array up to the size in its brackets. */
static enum epd_status complete_array(struct epd_array *array, const struct epd_watcher *watcher,
                                      struct epd_error *err)
{
    enum { LONGEST = EPD_LUT_MAX_TABLES * EPD_LUT_TABLE_BYTES };
    EPD_TRY(epd_array_check(array, err));
    if (array->declared_size > LONGEST)
        return epd_fail(err, EPD_ERR_INPUT,
                        "%s has %zu bytes, more than any waveform; name another with --array",
                        array->name, array->declared_size);
    if (array->declared_size > array->bytes.size) {
        epd_warn(watcher,
                 "%s lists only %zu of the %zu values that it declares, so it is padded with "
                 "zeros, as C does",
                 array->name, array->bytes.size, array->declared_size);
        epd_buffer_repeat(&array->bytes, 0, array->declared_size - array->bytes.size);
    }
    return epd_buffer_check(&array->bytes, err);
}

/* Some drivers keep the command before the table. As levels, 32 would hold a code that no table
 * of theirs uses. */
static enum epd_status take_whole(struct epd_array *array, const struct epd_watcher *watcher,
                                  struct epd_lut *lut, struct epd_error *err)
{
    EPD_TRY(complete_array(array, watcher, err));
    const uint8_t *bytes = (const uint8_t *)epd_buffer_text(&array->bytes);
    const bool has_command = *bytes == EPD_SOLOMON_TABLE &&
                             epd_lut_is_raw_size(lut->layout, array->bytes.size - 1) &&
                             (!lut->layout || lut->layout->slots[0].opcode == EPD_SOLOMON_TABLE);
    if (has_command)
        epd_warn(watcher,
                 "the first byte of %s is taken as the command 32, and not as part of the table",
                 array->name);
    return epd_lut_take_raw(lut, array->name, bytes + has_command, array->bytes.size - has_command,
                            watcher, err);
}

/* A state has six bytes on some chips and seven on others, so a size that ends inside one shows a
 * table for another chip. With `is_ours`, the file has named the chip. */
static enum epd_status take_part(const struct part *part, bool is_ours, struct epd_buffer *padded,
                                 struct epd_lut *lut, struct epd_error *err)
{
    const struct epd_buffer *bytes = &part->array->bytes;
    const struct epd_lut_slot *slot = epd_lut_find_slot(lut->layout, part->opcode);
    const bool is_table = slot && slot < lut->layout->slots + lut->layout->table_count;
    const bool has_states = slot && epd_lut_is_whole_states(slot, bytes->size);
    if (has_states && !is_ours && bytes->size < slot->size)
        return epd_lut_set_padded(lut, slot, bytes->bytes, bytes->size, padded, err);
    if (is_table && !has_states && !is_ours && bytes->size != slot->size)
        return epd_fail(
            err, EPD_ERR_INPUT,
            "%s has %zu bytes, and table %02x of a %s has %zu; use a waveform made for it",
            part->array->name, bytes->size, slot->opcode, lut->layout->name, slot->size);
    const enum epd_status status = epd_lut_set(lut, part->opcode, bytes->bytes, bytes->size, err);
    if (status != EPD_OK)
        epd_error_prefix(err, "%s: ", part->array->name);
    return status;
}

static enum epd_status take_parts(const struct parts *parts, bool is_ours,
                                  const struct epd_watcher *watcher, struct epd_lut *lut,
                                  struct epd_error *err)
{
    struct epd_buffer padded = { 0 };
    enum epd_status status = EPD_OK;
    for (const struct part *part = parts->of; part < parts->of + parts->count && status == EPD_OK;
         part++) {
        if (parts->has_strangers && !epd_lut_find_slot(lut->layout, part->opcode))
            continue;
        status = epd_lut_get(lut, part->opcode)
                     ? epd_fail(err, EPD_ERR_INPUT,
                                "%s is the second array for table %02x of %s; rename or remove one",
                                part->array->name, part->opcode, parts->name)
                     : take_part(part, is_ours, &padded, lut, err);
    }
    const struct epd_lut_slot *missing = epd_lut_find_missing(lut);
    if (status == EPD_OK && missing)
        status = epd_fail(err, EPD_ERR_INPUT,
                          "%s lacks table %02x of a %s; list the arrays in the order of their "
                          "commands, as in --array vcom,ww,bw,wb,bb",
                          parts->name, missing->opcode, lut->layout->name);
    if (status == EPD_OK)
        epd_lut_note_padding(&padded, watcher);
    epd_buffer_free(&padded);
    return status;
}

/* The first layout that takes the parts. */
static enum epd_status guess_layout(const struct parts *parts, const struct epd_watcher *watcher,
                                    struct epd_lut *lut, struct epd_error *err)
{
    struct epd_buffer others = { 0 };
    const struct epd_lut_layout *layout;
    for (size_t i = 0; (layout = epd_lut_layout_at(i)); i++) {
        if (take_parts(parts, false, NULL, &(struct epd_lut){ .layout = layout }, NULL) != EPD_OK)
            continue;
        if (lut->layout)
            epd_buffer_printf(&others, "%s%s", others.size ? ", " : "", layout->name);
        else
            lut->layout = layout;
    }
    if (others.size)
        epd_warn(watcher, "%s is read as a %s waveform, but also fits %s; name the panel with -p",
                 parts->name, lut->layout->name, epd_buffer_text(&others));
    epd_buffer_free(&others);
    if (!lut->layout)
        return epd_fail(err, EPD_ERR_INPUT,
                        "the tables of %s fit no known controller; name the panel with -p to see "
                        "which table is wrong",
                        parts->name);
    return EPD_OK;
}

/* Our own C files begin "A ssd1680 waveform from epdctl". */
static bool find_our_layout(const struct parts *parts, struct epd_word *name)
{
    const char *text = parts->of[0].array->preamble, *end = strstr(text, " waveform from epdctl.");
    const char *start = end;
    while (start && start > text && start[-1] != ' ')
        start--;
    if (end)
        snprintf(name->text, sizeof name->text, "%.*s", (int)(end - start), start);
    return end;
}

static enum epd_status join(const struct parts *parts, const struct epd_watcher *watcher,
                            struct epd_lut *lut, struct epd_error *err)
{
    if (!parts->count)
        return epd_fail(err, EPD_ERR_INPUT, "%s is empty; give --array a name", parts->name);
    for (size_t i = 0; i < parts->count; i++)
        EPD_TRY(complete_array(parts->of[i].array, watcher, err));
    struct epd_word layout;
    const bool is_ours = find_our_layout(parts, &layout);
    if (is_ours)
        EPD_TRY(epd_lut_adopt_layout(lut, layout.text, err));
    else if (!lut->layout)
        EPD_TRY(guess_layout(parts, watcher, lut, err));
    return take_parts(parts, is_ours, watcher, lut, err);
}

/* Some of Waveshare's drivers have these two names the wrong way round. Their code, which sends the
 * tables in the order of the commands, shows it. */
static void mend_crossed_names(struct parts *parts, const struct epd_watcher *watcher)
{
    struct part *wb = NULL, *bb = NULL;
    for (struct part *part = parts->of; part < parts->of + parts->count; part++) {
        wb = part->opcode == WHITE_TO_BLACK && !part->is_numbered ? part : wb;
        bb = part->opcode == BLACK_TO_BLACK && !part->is_numbered ? part : bb;
    }
    if (!wb || !bb || parts->count <= 2 || !bb->array->first_use ||
        bb->array->first_use >= wb->array->first_use)
        return;
    const struct epd_buffer *one = &wb->array->bytes, *other = &bb->array->bytes;
    if (one->size == TWO_PASS_TABLE_BYTES ||
        (one->size == other->size &&
         memcmp(epd_buffer_text(one), epd_buffer_text(other), one->size) == 0))
        return;
    wb->opcode = BLACK_TO_BLACK;
    bb->opcode = WHITE_TO_BLACK;
    epd_warn(watcher,
             "line %u uses %s before %s, so they are taken as tables 23 and 24 in that order, "
             "although their names say the reverse; to set the order yourself, list the arrays as "
             "in --array vcom,ww,bw,wb,bb",
             bb->array->first_use, bb->array->name, wb->array->name);
}

static enum epd_status add_part(struct parts *parts, struct part part, struct epd_error *err)
{
    if (parts->count == EPD_LUT_MAX_TABLES)
        return epd_fail(err, EPD_ERR_INPUT, "%s has more than %d tables; remove the others",
                        parts->name, EPD_LUT_MAX_TABLES);
    parts->of[parts->count++] = part;
    return EPD_OK;
}

/* "A,B,C": the tables in the order of their commands, whatever they are called. */
static enum epd_status take_list(struct epd_source *source, const struct epd_array_group *groups,
                                 const char *list, const struct epd_watcher *watcher,
                                 struct epd_lut *lut, struct epd_error *err)
{
    struct parts parts = { .name = "the list" };
    uint8_t opcode = lut->layout ? lut->layout->slots[0].opcode : FIRST_TABLE;
    while (*list) {
        const struct epd_word name = epd_word_next(&list);
        size_t index;
        EPD_TRY(epd_source_choose(source, groups, name.text, "waveform", &index, err));
        EPD_TRY(add_part(&parts, (struct part){ &source->arrays[index], opcode++, true }, err));
    }
    return join(&parts, watcher, lut, err);
}

/* Adafruit's form: an opcode, a count and so many bytes, over and over, with FF and a time for a
 * pause and FE at the end. `commands` borrow from the array. False unless one of them is a table.
 */
static bool split_commands(const struct epd_array *array, struct epd_array *commands,
                           struct parts *parts)
{
    enum { END = 0xfe, PAUSE = 0xff, SHORTEST_TABLE = 6 };
    uint8_t *bytes = array->bytes.bytes;
    const size_t size = array->bytes.size;
    bool has_table = false;
    size_t at = 0;
    while (at + 1 < size && bytes[at] != END && parts->count < MAX_COMMANDS) {
        const uint8_t opcode = bytes[at], count = opcode == PAUSE ? 0 : bytes[at + 1];
        struct epd_array *command = &commands[parts->count];
        *command =
            (struct epd_array){ .bytes = { bytes + at + 2, count }, .preamble = array->preamble };
        snprintf(command->name, sizeof command->name, "command %02x in %.100s", opcode,
                 array->name);
        if (opcode != PAUSE)
            parts->of[parts->count++] = (struct part){ command, opcode, true };
        has_table |=
            (opcode == EPD_SOLOMON_TABLE || opcode == FIRST_TABLE) && count >= SHORTEST_TABLE;
        at += 2U + count;
    }
    return has_table &&
           (at == size ? !epd_lut_is_raw_size(NULL, size) && !epd_lut_is_raw_size(NULL, size - 1)
                       : at + 1 == size && bytes[at] == END);
}

static enum epd_status take_lone(struct epd_array *array, const struct epd_watcher *watcher,
                                 struct epd_lut *lut, struct epd_error *err)
{
    struct epd_array commands[MAX_COMMANDS];
    struct parts parts = { .name = array->name, .has_strangers = true };
    if (array->problem || !split_commands(array, commands, &parts))
        return take_whole(array, watcher, lut, err);
    EPD_TRY(join(&parts, watcher, lut, err));
    struct epd_buffer left_out = { 0 };
    for (const struct part *part = parts.of; part < parts.of + parts.count; part++)
        if (!epd_lut_get(lut, part->opcode))
            epd_buffer_printf(&left_out, " %02x", part->opcode);
    epd_warn(watcher, "%s is read as a list of commands, each with a count of its bytes%s%s",
             array->name,
             left_out.size ? "; these are no part of a waveform, and are left out:" : "",
             epd_buffer_text(&left_out));
    epd_buffer_free(&left_out);
    return EPD_OK;
}

/* A lone array is a whole waveform, whatever its name suggests. Where some names speak of
 * waveforms, the other arrays are not offered. */
static void group_arrays(const struct epd_source *source, struct epd_table_name *names,
                         struct epd_array_group *groups)
{
    bool has_waveform = false;
    for (size_t i = 0; i < source->count; i++)
        names[i] = epd_table_name_of(&source->arrays[i]);
    for (size_t i = 0; i < source->count; i++) {
        bool has_sibling = false;
        for (size_t k = 0; k < source->count && names[i].is_part; k++)
            has_sibling |= names[k].is_part && names[k].opcode != names[i].opcode &&
                           strcmp(names[k].whole.name, names[i].whole.name) == 0;
        names[i].is_part &= has_sibling || names[i].opcode == EPD_SOLOMON_TABLE;
        has_waveform |= names[i].is_waveform || names[i].is_part;
    }
    for (size_t i = 0; i < source->count; i++)
        if (names[i].is_part)
            groups[i] = names[i].whole;
        else if (names[i].is_waveform || !has_waveform)
            memcpy(groups[i].name, source->arrays[i].name, sizeof groups[i].name);
}

static enum epd_status take_chosen(struct epd_source *source, struct epd_table_name *names,
                                   struct epd_array_group *groups, const char *wanted,
                                   const struct epd_watcher *watcher, struct epd_lut *lut,
                                   struct epd_error *err)
{
    if (wanted && strchr(wanted, ',')) {
        for (size_t i = 0; i < source->count; i++)
            memcpy(groups[i].name, source->arrays[i].name, sizeof groups[i].name);
        return take_list(source, groups, wanted, watcher, lut, err);
    }
    group_arrays(source, names, groups);
    size_t first;
    EPD_TRY(epd_source_choose(source, groups, wanted, "waveform", &first, err));
    if (!names[first].is_part)
        return take_lone(&source->arrays[first], watcher, lut, err);
    struct parts parts = { .name = groups[first].name };
    for (size_t i = 0; i < source->count; i++)
        if (names[i].is_part && strcmp(groups[i].name, parts.name) == 0)
            EPD_TRY(add_part(
                &parts, (struct part){ &source->arrays[i], names[i].opcode, names[i].is_numbered },
                err));
    mend_crossed_names(&parts, watcher);
    return join(&parts, watcher, lut, err);
}

enum epd_status epd_lut_read_arrays(const char *path, const struct epd_buffer *content,
                                    const char *wanted, const struct epd_watcher *watcher,
                                    struct epd_lut *lut, struct epd_error *err)
{
    struct epd_source source = { 0 };
    enum epd_status status = epd_source_parse(path, content->bytes, content->size, &source, err);
    struct epd_table_name *names = calloc(source.count + 1, sizeof *names);
    struct epd_array_group *groups = calloc(source.count + 1, sizeof *groups);
    if (status == EPD_OK)
        status = names && groups ? take_chosen(&source, names, groups, wanted, watcher, lut, err)
                                 : epd_fail_memory(err);
    if (status != EPD_OK)
        epd_error_prefix(err, "%s: ", path);
    free(groups);
    free(names);
    epd_source_free(&source);
    return status;
}
