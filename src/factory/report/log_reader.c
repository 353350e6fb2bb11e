#include "log_reader.h"

#include "csv_log.h"

#include <stdlib.h>
#include <string.h>

/* A file is given up on if this much of it holds no header and no record. */
enum { MOST_FOREIGN_LINES = 100, MOST_FOREIGN_BYTES = 1 << 20 };
enum { LONGEST_LINE_BYTES = 256 << 10 };

struct damage {
    uint64_t line;
    const char *flaw;
};

struct epd_log_reader {
    const char *name;
    const struct epd_log_visitor *visitor;
    struct epd_lines lines;
    struct epd_csv_log csv;
    struct epd_json_series series;
    uint64_t damaged_line;
    bool is_log, has_warned_of_numbers;
    /* Damage is held back until the file is known to be a log. */
    struct damage early[MOST_FOREIGN_LINES];
    size_t early_count;
};

static void note_damage(struct epd_log_reader *reader, uint64_t line, const char *flaw)
{
    if (line == reader->damaged_line)
        return;
    reader->damaged_line = line;
    if (reader->is_log)
        reader->visitor->on_damage(reader->visitor->ctx, reader->name, line, flaw);
    else
        reader->early[reader->early_count++] = (struct damage){ line, flaw };
}

static void recognise(struct epd_log_reader *reader)
{
    for (size_t i = 0; i < reader->early_count; i++)
        reader->visitor->on_damage(reader->visitor->ctx, reader->name, reader->early[i].line,
                                   reader->early[i].flaw);
    reader->early_count = 0;
    reader->is_log = true;
}

static enum epd_status blame(const struct epd_log_reader *reader, uint64_t number,
                             enum epd_status status, struct epd_error *err)
{
    return epd_line_blame(&(struct epd_line){ reader->name, (unsigned)number, "" }, status, err);
}

static enum epd_status take_record(struct epd_log_reader *reader, json_t *record, uint64_t line,
                                   struct epd_error *err)
{
    if (json_number_value(json_object_get(record, "format")) > EPD_LOG_FORMAT &&
        *epd_json_string(record, "kind"))
        return blame(reader, line,
                     epd_fail(err, EPD_ERR_INPUT, "a newer epdctl wrote this record; upgrade"),
                     err);
    struct epd_entry entry;
    const char *flaw = epd_entry_read(record, &entry);
    if (flaw) {
        note_damage(reader, line, flaw);
        return EPD_OK;
    }
    recognise(reader);
    return blame(reader, line, reader->visitor->on_entry(reader->visitor->ctx, &entry, err), err);
}

static bool begins_json_record(const char *text)
{
    static const char opening[] = "{\"format\":1,";
    return strncmp(text, opening, strlen(opening)) == 0;
}

static enum epd_status take_json(struct epd_log_reader *reader, const char *text,
                                 struct epd_error *err)
{
    if (begins_json_record(text))
        recognise(reader);
    /* JSON without a backslash holds each of its strings as it is. */
    const char *serial = reader->visitor->only_serial;
    if (serial && reader->is_log && !strstr(text, serial) && !strchr(text, '\\'))
        return EPD_OK;
    json_t *record = epd_json_series_parse(&reader->series, text);
    enum epd_status status = EPD_OK;
    if (record)
        status = take_record(reader, record, reader->lines.number, err);
    else
        note_damage(reader, reader->lines.number, "it is cut short or is not JSON");
    json_decref(record);
    return status;
}

static enum epd_status check_serial(struct epd_log_reader *reader, const char *serial,
                                    struct epd_error *err)
{
    const enum epd_serial_state state = epd_csv_log_judge_serial(&reader->csv);
    if (state == EPD_SERIAL_ROUNDED)
        return blame(reader, reader->csv.row.line,
                     epd_fail(err, EPD_ERR_INPUT,
                              "a spreadsheet has rounded the serial to %.40s, so units cannot be "
                              "told apart; use the log as epdctl wrote it",
                              serial),
                     err);
    if (state == EPD_SERIAL_BARE_NUMBER && !reader->has_warned_of_numbers) {
        reader->has_warned_of_numbers = true;
        epd_warn(reader->visitor->watcher,
                 "%s seems to have been saved by a spreadsheet, which may have changed serials "
                 "such as 00123; use the log as epdctl wrote it if you can",
                 reader->name);
    }
    return EPD_OK;
}

static enum epd_status finish_row(struct epd_log_reader *reader, struct epd_error *err)
{
    const char *flaw, *serial = reader->visitor->only_serial;
    if (serial && epd_csv_log_judge_serial(&reader->csv) == EPD_SERIAL_INTACT &&
        !strstr(epd_csv_log_serial(&reader->csv), serial))
        return EPD_OK;
    json_t *record = epd_csv_log_record(&reader->csv, &reader->series, &flaw);
    if (!record) {
        note_damage(reader, reader->csv.row.line, flaw);
        return EPD_OK;
    }
    enum epd_status status = check_serial(reader, epd_json_string(record, "serial"), err);
    if (status == EPD_OK)
        status = take_record(reader, record, reader->csv.row.line, err);
    json_decref(record);
    return status;
}

static void abandon_row(struct epd_log_reader *reader)
{
    if (reader->csv.row.is_open)
        note_damage(reader, reader->csv.row.line, "it is cut short");
    reader->csv.row.is_open = false;
}

/* A message may hold a line end, but a torn row must not swallow the rows after it. */
static enum epd_status take_csv(struct epd_log_reader *reader, const char *text,
                                struct epd_error *err)
{
    struct epd_csv *row = &reader->csv.row;
    if (row->is_open &&
        (row->texts.size > LONGEST_LINE_BYTES || epd_csv_log_begins_row(&reader->csv, text)))
        abandon_row(reader);
    if (!row->is_open)
        row->line = reader->lines.number;
    epd_csv_add_line(row, text);
    EPD_TRY(epd_buffer_check(&row->texts, err));
    return row->is_open ? EPD_OK : finish_row(reader, err);
}

/* A spreadsheet writes an empty row as its separators, and Excel may begin with "sep=;". */
static bool is_filler(const char *text)
{
    return !text[strspn(text, " \t,;|")] || strncmp(text, "sep=", 4) == 0;
}

static enum epd_status take_line(struct epd_log_reader *reader, const char *text,
                                 struct epd_error *err)
{
    const struct epd_csv *row = &reader->csv.row;
    const char *missing;
    if (reader->lines.flaw) {
        abandon_row(reader);
        note_damage(reader, reader->lines.number, reader->lines.flaw);
        return EPD_OK;
    }
    if (!row->is_open && is_filler(text))
        return EPD_OK;
    if (epd_csv_log_take_header(&reader->csv, text, &missing)) {
        abandon_row(reader);
        if (missing)
            return epd_fail(err, EPD_ERR_INPUT,
                            "%s lacks the column \"%s\"; use the log as epdctl wrote it",
                            reader->name, missing);
        recognise(reader);
        return EPD_OK;
    }
    const bool is_json = row->is_open ? begins_json_record(text) : *text == '{';
    if (row->separator && !is_json)
        return take_csv(reader, text, err);
    abandon_row(reader);
    return take_json(reader, text, err);
}

static enum epd_status fail_foreign(const struct epd_log_reader *reader, struct epd_error *err)
{
    const bool is_packed = epd_path_has_extension(reader->name, ".gz");
    return epd_fail(err, EPD_ERR_INPUT, "%s is not an epdctl log; %s", reader->name,
                    is_packed ? "unpack it with zcat, and name - to read the pipe"
                              : "name a file that --log wrote, as JSON Lines or as CSV with its "
                                "header line");
}

static enum epd_status name_file(const struct epd_log_reader *reader, enum epd_status status,
                                 struct epd_error *err)
{
    if (status == EPD_ERR_INPUT)
        epd_error_prefix(err, "%s: ", reader->name);
    return status;
}

enum epd_status epd_log_read_on(struct epd_log_reader *reader, struct epd_error *err)
{
    struct epd_lines *lines = &reader->lines;
    for (;;) {
        char *line;
        const enum epd_status status = epd_lines_next(lines, &line, err);
        if (!lines->flaw)
            EPD_TRY(name_file(reader, status, err));
        if (!line)
            break;
        EPD_TRY(take_line(reader, line, err));
        if (!reader->is_log &&
            (reader->early_count == MOST_FOREIGN_LINES || lines->total > MOST_FOREIGN_BYTES))
            return fail_foreign(reader, err);
    }
    abandon_row(reader);
    lines->has_ended = false;
    return reader->early_count ? fail_foreign(reader, err) : EPD_OK;
}

enum epd_status epd_log_open(const char *path, const struct epd_log_visitor *visitor,
                             struct epd_log_reader **reader, struct epd_error *err)
{
    *reader = calloc(1, sizeof **reader);
    if (!*reader)
        return epd_fail_memory(err);
    (*reader)->name = epd_path_shown(path);
    (*reader)->visitor = visitor;
    const enum epd_status status =
        epd_lines_open(&(*reader)->lines, path, UINT64_MAX, visitor->watcher, err);
    (*reader)->lines.longest_line = LONGEST_LINE_BYTES;
    return name_file(*reader, status, err);
}

void epd_log_close(struct epd_log_reader *reader)
{
    if (!reader)
        return;
    epd_lines_close(&reader->lines);
    epd_csv_free(&reader->csv.row);
    epd_json_series_free(&reader->series);
    free(reader);
}
