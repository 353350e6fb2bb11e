#include "epd/spreadsheet.h"

#include "epd/escape.h"
#include "epd/file.h"
#include "epd/text.h"

#include <glib.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const size_t most_bytes = (size_t)EPD_MAX_SPREADSHEET_MIB << 20;

static enum epd_status read_cells(struct epd_spreadsheet *sheet, struct epd_csv *csv,
                                  struct epd_error *err)
{
    EPD_TRY(epd_csv_next(csv, &sheet->lines, err));
    for (size_t i = 0; i < csv->count; i++)
        if (!epd_is_utf8(epd_csv_cell(csv, i)))
            return epd_fail(err, EPD_ERR_INPUT,
                            "line %" PRIu64 " is not UTF-8; save the table as \"CSV UTF-8\"",
                            csv->line);
    return EPD_OK;
}

enum epd_status epd_spreadsheet_rewind(struct epd_spreadsheet *sheet, struct epd_error *err)
{
    epd_lines_close(&sheet->lines);
    sheet->row = 0;
    sheet->names.separator = 0;
    EPD_TRY(sheet->piped.size
                ? epd_lines_open_bytes(&sheet->lines, sheet->piped.bytes, sheet->piped.size, err)
                : epd_lines_open(&sheet->lines, sheet->path, most_bytes, sheet->watcher, err));
    if (strncmp(epd_buffer_text(&sheet->lines.text), "PK\3\4", 4) == 0)
        return epd_fail(err, EPD_ERR_INPUT, "it is a workbook; save its sheet as \"CSV UTF-8\"");
    EPD_TRY(read_cells(sheet, &sheet->names, err));
    sheet->cells.separator = sheet->names.separator;
    if (!sheet->names.count)
        return epd_fail(err, EPD_ERR_INPUT, "it is empty; its first row must name the columns");
    return EPD_OK;
}

enum epd_status epd_spreadsheet_open(struct epd_spreadsheet *sheet, const char *path,
                                     const struct epd_watcher *watcher, struct epd_error *err)
{
    *sheet = (struct epd_spreadsheet){
        .path = path, .watcher = watcher, .lines.fd = -1, .files = json_object()
    };
    struct stat info;
    if (strcmp(path, "-") == 0 || (stat(path, &info) == 0 && !S_ISREG(info.st_mode))) {
        EPD_TRY(epd_file_read(path, most_bytes, &sheet->piped, err));
        epd_buffer_append(&sheet->piped, "\n", !sheet->piped.size);
    }
    return epd_spreadsheet_rewind(sheet, err);
}

enum epd_status epd_spreadsheet_next(struct epd_spreadsheet *sheet, bool *has_row,
                                     struct epd_error *err)
{
    EPD_TRY(epd_check_stop(sheet->watcher, err));
    EPD_TRY(read_cells(sheet, &sheet->cells, err));
    *has_row = sheet->cells.count;
    sheet->row += *has_row;
    if (sheet->row > EPD_MAX_SPREADSHEET_ROWS)
        return epd_fail(err, EPD_ERR_INPUT, "it has more than the limit of %d rows; split it",
                        EPD_MAX_SPREADSHEET_ROWS);
    /* Its cells have most likely slipped, and would fill in the wrong places. */
    if (sheet->cells.count > sheet->names.column)
        return epd_fail(err, EPD_ERR_INPUT,
                        "row %u (line %" PRIu64 ") has %zu cells, but the first line has %zu; put "
                        "quotes around a cell with a \"%c\" in it",
                        sheet->row, sheet->cells.line, sheet->cells.count, sheet->names.column,
                        sheet->cells.separator);
    return EPD_OK;
}

void epd_spreadsheet_close(struct epd_spreadsheet *sheet)
{
    epd_lines_close(&sheet->lines);
    epd_csv_free(&sheet->cells);
    epd_csv_free(&sheet->names);
    epd_buffer_free(&sheet->piped);
    json_decref(sheet->files);
}

/* The same for texts that differ only in letter case, or in how their accents are stored. */
static char *fold(const char *text)
{
    size_t length;
    const char *start = epd_text_trim(text, &length);
    g_autofree char *valid = g_utf8_make_valid(start, (gssize)length);
    g_autofree char *folded = g_utf8_casefold(valid, -1);
    return g_utf8_normalize(folded, -1, G_NORMALIZE_DEFAULT);
}

static size_t count_columns(const struct epd_csv *names, const char *name, bool is_exact,
                            size_t *column)
{
    g_autofree char *wanted = is_exact ? NULL : fold(name);
    size_t count = 0;
    for (size_t i = 0; i < names->count; i++) {
        g_autofree char *found = is_exact ? NULL : fold(epd_csv_cell(names, i));
        if (strcmp(is_exact ? name : wanted, is_exact ? epd_csv_cell(names, i) : found) == 0) {
            *column = i;
            count++;
        }
    }
    return count;
}

static enum epd_status find_column(const struct epd_csv *names, const char *name, size_t *column,
                                   struct epd_error *err)
{
    size_t count = *name ? count_columns(names, name, true, column) : 0;
    if (!count && *name)
        count = count_columns(names, name, false, column);
    if (count == 1)
        return EPD_OK;
    if (count)
        return epd_fail(err, EPD_ERR_INPUT, "%zu columns are named {%.60s}; rename all but one",
                        count, name);
    struct epd_buffer list = { 0 };
    for (size_t i = 0; i < names->count; i++)
        epd_buffer_printf(&list, "%s{%.60s}", i ? ", " : "", epd_csv_cell(names, i));
    epd_error_set(err,
                  "there is no column {%.60s}; the first row must name the columns, and it has "
                  "%.600s",
                  name, epd_buffer_text(&list));
    epd_buffer_free(&list);
    return EPD_ERR_INPUT;
}

/* `rest` is the text that follows the cell. */
static enum epd_status add_to_path(struct epd_buffer *path, const char *cell, const char *name,
                                   const char *rest, struct epd_error *err)
{
    const char *begun = epd_path_name(epd_buffer_text(path));
    const bool is_first = !begun[strspn(begun, ".")];
    if (!*cell && is_first && strchr("./", *rest))
        return epd_fail(err, EPD_ERR_INPUT, "{%.60s} is empty, so it names no file; fill it in",
                        name);
    for (const char *at = cell; *at; at++) {
        const bool is_unsafe = *at == '/' || *at == '\\' || g_ascii_iscntrl(*at) ||
                               (at == cell && is_first && (*at == '.' || *at == '-'));
        epd_buffer_append(path, is_unsafe ? "_" : at, 1);
    }
    return EPD_OK;
}

/* `text` is at the opening brace, and is left at the closing one. */
static enum epd_status add_cell(const struct epd_spreadsheet *sheet, const char **text,
                                bool is_path, struct epd_buffer *out, struct epd_error *err)
{
    const char *end = strchr(*text, '}');
    if (!end)
        return epd_fail(err, EPD_ERR_INPUT,
                        "the brace in \"%.60s\" is not closed; write {Column}, or {{ for a brace",
                        *text);
    g_autofree char *name = g_strndup(*text + 1, (size_t)(end - *text - 1));
    size_t column;
    EPD_TRY(find_column(&sheet->names, name, &column, err));
    *text = end;
    const char *cell = sheet->row ? epd_csv_cell(&sheet->cells, column) : name;
    if (is_path)
        return add_to_path(out, cell, name, end + 1, err);
    epd_buffer_append(out, cell, strlen(cell));
    return EPD_OK;
}

static enum epd_status fill(const struct epd_spreadsheet *sheet, const char *text, bool is_path,
                            struct epd_buffer *out, struct epd_error *err)
{
    for (; *text; text++) {
        const bool is_doubled = (*text == '{' || *text == '}') && text[1] == *text;
        if (*text == '{' && !is_doubled)
            EPD_TRY(add_cell(sheet, &text, is_path, out, err));
        else
            epd_buffer_append(out, text += is_doubled, 1);
    }
    return epd_buffer_check(out, err);
}

enum epd_status epd_spreadsheet_fill(const struct epd_spreadsheet *sheet, const char *text,
                                     struct epd_buffer *out, struct epd_error *err)
{
    return fill(sheet, text, false, out, err);
}

enum epd_status epd_spreadsheet_fill_path(const struct epd_spreadsheet *sheet, const char *text,
                                          struct epd_buffer *out, struct epd_error *err)
{
    return fill(sheet, text, true, out, err);
}

/* Letter case does not tell files apart on a memory card, and links may lead to one file. */
enum epd_status epd_spreadsheet_claim(struct epd_spreadsheet *sheet, const char *path,
                                      struct epd_error *err)
{
    char folder[EPD_PATH_SIZE], real[PATH_MAX];
    epd_path_folder(path, folder);
    g_autofree char *whole = realpath(path, real) ? g_strdup(real)
                             : realpath(folder, real)
                                 ? g_build_filename(real, epd_path_name(path), NULL)
                                 : g_strdup(path);
    g_autofree char *key = fold(whole);
    const json_t *owner = json_object_get(sheet->files, key);
    if (owner)
        return epd_fail(err, EPD_ERR_INPUT,
                        "it would write over %s, the file of row %d; put a column into the name "
                        "that differs in every row",
                        path, (int)json_integer_value(owner));
    return json_object_set_new(sheet->files, key, json_integer(sheet->row)) == 0
               ? EPD_OK
               : epd_fail_memory(err);
}
