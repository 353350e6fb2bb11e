/* Reads LUT files: tells their kinds apart, and parses those in the script language. */
#include "phases.h"
#include "read_arrays.h"
#include "remarks.h"
#include "tables.h"

#include "epd/file.h"
#include "epd/source_code.h"

#include <string.h>

/* Sets `taken` to the lines that it took, and `named` to any layout that they name. */
static enum epd_status parse_header(const struct epd_line *lines, size_t count, struct epd_lut *lut,
                                    size_t *taken, const struct epd_lut_layout **named,
                                    struct epd_error *err)
{
    for (*taken = 0; *taken < count; ++*taken) {
        const struct epd_line *line = &lines[*taken];
        const char *value = line->text;
        const struct epd_word key = epd_word_key(&value);
        if (epd_word_is(&key, "format")) {
            EPD_TRY(epd_line_blame(line, epd_format_check(value, EPD_LUT_FORMAT, err), err));
        } else if (epd_word_is(&key, "layout")) {
            EPD_TRY(epd_line_blame(line, epd_lut_adopt_layout(lut, value, err), err));
            EPD_TRY(epd_lut_layout_find(value, named, err));
        } else {
            break;
        }
    }
    return EPD_OK;
}

static enum epd_status take_step(const struct epd_step *step, struct epd_buffer *padded,
                                 struct epd_lut *lut, struct epd_error *err)
{
    if (step->kind != EPD_STEP_COMMAND || step->is_refresh)
        return epd_fail(err, EPD_ERR_INPUT,
                        "a LUT file holds only cmd and data lines; remove this line");
    if (epd_lut_get(lut, step->opcode))
        return epd_fail(err, EPD_ERR_INPUT, "command %02x comes twice; keep one", step->opcode);
    const struct epd_lut_slot *slot = epd_lut_find_slot(lut->layout, step->opcode);
    const size_t size = step->data.size;
    if (slot && size && size < slot->least && epd_lut_is_whole_states(slot, size))
        return epd_lut_set_padded(lut, slot, step->data.bytes, size, padded, err);
    return epd_lut_set(lut, step->opcode, step->data.bytes, step->data.size, err);
}

static enum epd_status parse_commands(const struct epd_line *lines, size_t count,
                                      struct epd_buffer *padded, struct epd_lut *lut,
                                      struct epd_error *err)
{
    const struct epd_vocabulary vocabulary = { .registers = &epd_no_registers };
    struct epd_parser parser = { .vocabulary = &vocabulary };
    struct epd_script script = { 0 };
    enum epd_status status = epd_script_parse(&parser, lines, count, &script, err);
    for (size_t i = 0; i < script.count && status == EPD_OK; i++)
        status = epd_line_blame(&script.steps[i].line,
                                take_step(&script.steps[i], padded, lut, err), err);
    epd_script_free(&script);
    return status;
}

/* Rows go by the names of the layout that the file states, which may be the kin of the panel's. */
static enum epd_status parse_phases(const struct epd_line *lines, size_t count,
                                    const struct epd_lut_layout *named,
                                    const struct epd_watcher *watcher, struct epd_lut *lut,
                                    struct epd_error *err)
{
    struct epd_lut read = { .layout = named };
    EPD_TRY(epd_lut_read_phases(lines, count, watcher, &read, err));
    for (const struct epd_lut_table *table = read.tables; table < read.tables + read.count; table++)
        EPD_TRY(epd_line_blame(
            lines, epd_lut_set(lut, table->opcode, table->bytes, table->size, err), err));
    return EPD_OK;
}

static enum epd_status check_complete(const char *name, const struct epd_lut *lut,
                                      struct epd_error *err)
{
    const struct epd_lut_slot *missing = epd_lut_find_missing(lut);
    if (!missing)
        return EPD_OK;
    const struct epd_lut_row *row = lut->layout->rows;
    while (row->name && row->opcode != missing->opcode)
        row++;
    return epd_fail(err, EPD_ERR_INPUT,
                    "%s lacks the table of command %02x (%s); start from \"epdctl lut dump -o "
                    "FILE.lut\"",
                    name, missing->opcode, row->name ? row->name : missing->name);
}

enum epd_status epd_lut_parse_lines(const char *name, const struct epd_line *lines, size_t count,
                                    const struct epd_watcher *watcher, struct epd_lut *lut,
                                    struct epd_error *err)
{
    const struct epd_lut_layout *named = lut->layout;
    size_t header;
    EPD_TRY(parse_header(lines, count, lut, &header, &named, err));
    if (!named)
        return epd_fail(err, EPD_ERR_INPUT,
                        "%s does not say which controller it is for; add a line such as \"layout "
                        "ssd1680\", or name a panel with -p",
                        name);
    struct epd_buffer padded = { 0 };
    enum epd_status status = EPD_OK;
    if (header < count)
        status = epd_lut_has_phases(named, lines + header, count - header)
                     ? parse_phases(lines + header, count - header, named, watcher, lut, err)
                     : parse_commands(lines + header, count - header, &padded, lut, err);
    if (status == EPD_OK)
        status = check_complete(name, lut, err);
    if (status == EPD_OK)
        epd_lut_note_padding(&padded, watcher);
    epd_buffer_free(&padded);
    return status;
}

static bool starts_as_ours(const struct epd_text *text)
{
    const char *cursor = text->count ? text->lines[0].text : "";
    const struct epd_word key = epd_word_key(&cursor);
    return epd_word_is(&key, "format") || epd_word_is(&key, "layout") || epd_word_is(&key, "cmd");
}

/* Sets `is_ours` if the file is meant as text in the script language, sound or not. */
static enum epd_status read_text(const char *path, const struct epd_buffer *content,
                                 const struct epd_watcher *watcher, struct epd_lut *lut,
                                 bool *is_ours, struct epd_error *err)
{
    struct epd_text text = { 0 };
    enum epd_status status = epd_text_parse(path, content->bytes, content->size, &text, err);
    if (status == EPD_OK)
        status = epd_lut_parse_lines(text.file, text.lines, text.count, watcher, lut, err);
    if (status == EPD_OK)
        epd_script_warn_of_bare_numbers(&text, watcher);
    *is_ours = starts_as_ours(&text) || epd_lut_output_of(path) == EPD_LUT_AS_PHASES;
    epd_text_free(&text);
    return status;
}

static enum epd_status parse_any(const char *path, const struct epd_buffer *content,
                                 const char *array, const struct epd_lut_layout *layout,
                                 const struct epd_watcher *watcher, struct epd_lut *lut,
                                 struct epd_error *err)
{
    *lut = (struct epd_lut){ .layout = layout };
    bool is_ours;
    const enum epd_status status = read_text(path, content, watcher, lut, &is_ours, err);
    const enum epd_lut_output named = epd_lut_output_of(path);
    if (status != EPD_OK && named == EPD_LUT_AS_SVG)
        return epd_fail(err, EPD_ERR_INPUT,
                        "%s is a plot; use a .lut or .bin file from \"epdctl lut dump\"", path);
    const bool is_source =
        status != EPD_OK && !is_ours && named != EPD_LUT_AS_RAW &&
        (named == EPD_LUT_AS_C || epd_source_detect(content->bytes, content->size));
    if (array && !is_source)
        return epd_fail(err, EPD_ERR_INPUT, "%s is not C or Python source; leave out --array",
                        path);
    if (status == EPD_OK)
        return EPD_OK;
    *lut = (struct epd_lut){ .layout = layout };
    if (is_source)
        return epd_lut_read_arrays(path, content, array, watcher, lut, err);
    /* Every raw table has zeros where it is unused, and UTF-8 text has none. */
    const bool looks_raw =
        epd_lut_is_raw_size(NULL, content->size) && memchr(content->bytes, 0, content->size);
    return looks_raw || named == EPD_LUT_AS_RAW
               ? epd_lut_take_raw(lut, path, content->bytes, content->size, watcher, err)
               : status;
}

enum epd_status epd_lut_parse(const char *path, const struct epd_buffer *content, const char *array,
                              const struct epd_lut_layout *layout,
                              const struct epd_watcher *watcher, struct epd_lut *lut,
                              struct epd_error *err)
{
    EPD_TRY(parse_any(path, content, array, layout, watcher, lut, err));
    epd_lut_recall_remarks(content, lut);
    return EPD_OK;
}

enum epd_status epd_lut_load(const char *path, const char *array,
                             const struct epd_lut_layout *layout, const struct epd_watcher *watcher,
                             struct epd_lut *lut, struct epd_error *err)
{
    struct epd_buffer content = { 0 };
    enum epd_status status = epd_file_read(path, EPD_MAX_LUT_FILE_BYTES, &content, err);
    if (status == EPD_OK)
        status = epd_lut_parse(path, &content, array, layout, watcher, lut, err);
    epd_buffer_free(&content);
    return status;
}
