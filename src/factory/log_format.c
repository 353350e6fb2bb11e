#include "log_format.h"

#include "epd/csv.h"
#include "epd/escape.h"

#include <string.h>

/* The columns of format 1. Later steps and keys appear in "details", so they need no new ones. */
static const char *const record_columns[] = {
    "format",  "time",      "kind",    "serial", "station", "adapter", "panel", "descriptor_sha256",
    "version", "simulated", "verdict", "message"
};
static const char *const step_columns[] = { "temperature", "vcom", "refresh-ms" };
/* The record of a refresh has no steps, and gives these for the same columns. */
static const char *const refresh_keys[] = { "celsius", "", "refresh_ms" };

void epd_log_write_header(struct epd_buffer *out)
{
    for (size_t i = 0; i < EPD_COUNT(record_columns); i++)
        epd_buffer_printf(out, "%s,", record_columns[i]);
    for (size_t i = 0; i < EPD_COUNT(step_columns); i++)
        epd_buffer_printf(out, "%s,", step_columns[i]);
    epd_buffer_printf(out, "details");
}

static void write_cell(const json_t *value, struct epd_buffer *out)
{
    if (json_is_string(value))
        epd_escape_csv(out, json_string_value(value));
    else if (value && !json_is_null(value))
        epd_json_append_plain(out, value);
    epd_buffer_printf(out, ",");
}

static const json_t *step_value(const json_t *record, size_t column)
{
    const char *name = step_columns[column];
    const json_t *steps = json_object_get(record, "steps");
    for (size_t i = 0; i < json_array_size(steps); i++)
        if (strcmp(epd_json_string(json_array_get(steps, i), "name"), name) == 0)
            return json_object_get(json_array_get(steps, i), "value");
    return json_object_get(record, refresh_keys[column]);
}

void epd_log_write_row(const json_t *record, struct epd_buffer *out)
{
    json_t *rest = json_deep_copy(record);
    for (size_t i = 0; i < EPD_COUNT(record_columns); i++) {
        write_cell(json_object_get(record, record_columns[i]), out);
        json_object_del(rest, record_columns[i]);
    }
    for (size_t i = 0; i < EPD_COUNT(step_columns); i++)
        write_cell(step_value(record, i), out);
    struct epd_buffer details = { 0 };
    epd_json_append_plain(&details, rest);
    epd_escape_csv(out, epd_buffer_text(&details));
    epd_buffer_printf(out, "\n");
    out->failed |= details.failed;
    epd_buffer_free(&details);
    json_decref(rest);
}

/* A spreadsheet may have added quotes, and a person more columns. */
static bool is_header(const struct epd_csv *row)
{
    size_t place = 0;
    bool matches = true;
    for (size_t i = 0; i < EPD_COUNT(record_columns); i++)
        matches &= strcmp(epd_csv_cell(row, place++), record_columns[i]) == 0;
    for (size_t i = 0; i < EPD_COUNT(step_columns); i++)
        matches &= strcmp(epd_csv_cell(row, place++), step_columns[i]) == 0;
    return matches && strcmp(epd_csv_cell(row, place), "details") == 0;
}

static enum epd_status fail_foreign(const char *path, const char *form, struct epd_error *err)
{
    return epd_fail(err, EPD_ERR_INPUT,
                    "%s holds something other than an epdctl %s log; name a new file", path, form);
}

static enum epd_status fail_resaved(const char *path, const char *how, struct epd_error *err)
{
    return epd_fail(err, EPD_ERR_INPUT,
                    "%s was saved %s, as by a spreadsheet, which may also have changed serials "
                    "such as 00123; name a new file, or save it as UTF-8 with commas",
                    path, how);
}

static enum epd_status recognise_csv(const char *path, const struct epd_csv *row,
                                     struct epd_error *err)
{
    if (is_header(row) && row->separator == ',')
        return EPD_OK;
    if (is_header(row))
        return fail_resaved(path,
                            row->separator == ';'    ? "with semicolons as its separator"
                            : row->separator == '\t' ? "with tabs as its separator"
                                                     : "with another separator",
                            err);
    if (strcmp(epd_csv_cell(row, 0), record_columns[0]) == 0)
        return epd_fail(err, EPD_ERR_INPUT,
                        "the header of %s lacks columns of an epdctl log, or has them in another "
                        "order; name a new file",
                        path);
    return fail_foreign(path, "CSV", err);
}

static bool is_record(const char *line, json_int_t *format)
{
    json_t *record = json_loads(line, 0, NULL);
    const bool has_keys = json_unpack(record, "{sI}", "format", format) == 0 &&
                          *epd_json_string(record, "kind") && *epd_json_string(record, "verdict");
    json_decref(record);
    return has_keys;
}

/* Its first lines may have been torn by a power cut. */
static enum epd_status recognise_json(const char *path, struct epd_lines *lines,
                                      struct epd_error *err)
{
    static const char opening[] = "{\"format\":1,\"time\":\"";
    char *line;
    while (epd_lines_next(lines, &line, NULL) == EPD_OK && line) {
        json_int_t format;
        if (is_record(line, &format))
            return format <= EPD_LOG_FORMAT
                       ? EPD_OK
                       : epd_fail(err, EPD_ERR_INPUT,
                                  "%s is the log of a newer epdctl; upgrade, or name a new file",
                                  path);
        if (strncmp(line, opening, strnlen(line, strlen(opening))) != 0)
            return fail_foreign(path, "JSON Lines", err);
    }
    return EPD_OK;
}

enum epd_status epd_log_recognise(const char *path, bool is_csv, const struct epd_buffer *start,
                                  bool *is_blank, struct epd_error *err)
{
    const char *encoding = epd_wide_encoding(start->bytes, start->size);
    if (encoding)
        return fail_resaved(path, strstr(encoding, "32") ? "as UTF-32" : "as UTF-16", err);
    size_t length;
    const char *text = epd_text_trim(epd_buffer_text(start), &length);
    *is_blank = !length && strlen(epd_buffer_text(start)) == start->size;
    if (!length)
        return *is_blank ? EPD_OK : fail_foreign(path, is_csv ? "CSV" : "JSON Lines", err);
    struct epd_lines lines;
    struct epd_csv header = { 0 };
    enum epd_status status = epd_lines_open_bytes(&lines, text, length, err);
    if (status == EPD_OK && is_csv)
        (void)epd_csv_next(&header, &lines, NULL);
    if (status == EPD_OK)
        status = is_csv ? recognise_csv(path, &header, err) : recognise_json(path, &lines, err);
    epd_csv_free(&header);
    epd_lines_close(&lines);
    return status;
}
