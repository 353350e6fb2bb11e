#include "epd/csv.h"

#include <inttypes.h>
#include <string.h>

/* The most frequent outside quotes, or 0. Of equals, the one that is least likely to be text. */
static char guess_separator(const char *line, bool is_quoted)
{
    static const char candidates[] = "\t;,|";
    size_t counts[sizeof candidates] = { 0 }, best = 0;
    for (const char *at = line; *at; at++) {
        const char *candidate = strchr(candidates, *at);
        /* As in 2.9", a quote within a bare cell is text. */
        if (*at == '"' && (is_quoted || at == line || strchr("\t;,| \"", at[-1])))
            is_quoted = !is_quoted;
        else if (candidate && !is_quoted)
            counts[candidate - candidates]++;
    }
    for (size_t i = 1; candidates[i]; i++)
        best = counts[i] > counts[best] ? i : best;
    return (char)(counts[best] ? candidates[best] : '\0');
}

/* Returns what follows the closing quote. */
static const char *take_quoted(struct epd_csv *csv, const char *at, char **to)
{
    for (; *at && csv->is_open; at++) {
        csv->is_open = *at != '"' || at[1] == '"';
        at += *at == '"' && csv->is_open;
        if (csv->is_open)
            *(*to)++ = *at;
    }
    return at;
}

/* Returns the end of what it wrote. Columns past the limit share the last place. */
static char *split(struct epd_csv *csv, const char *at, char *to)
{
    const char *const texts = (char *)csv->texts.bytes, separator = csv->separator;
    do {
        if (!csv->is_open) {
            while (*at == ' ')
                at++;
            csv->cells[csv->column].offset = (uint32_t)(to - texts);
            csv->cells[csv->column].is_quoted = csv->is_open = *at == '"';
            at += csv->is_open;
        }
        at = take_quoted(csv, at, &to);
        if (csv->is_open) {
            *to++ = '\n';
            break;
        }
        const char *const bare = to;
        while (*at && *at != separator)
            *to++ = *at++;
        while (to > bare && to[-1] == ' ')
            to--;
        if (to > texts + csv->cells[csv->column].offset)
            csv->count = csv->column + 1;
        *to++ = '\0';
        csv->column += csv->column < EPD_MAX_CSV_COLUMNS;
    } while (*at++);
    return to;
}

void epd_csv_add_line(struct epd_csv *csv, const char *line)
{
    if (!csv->is_open) {
        csv->texts.size = csv->count = csv->column = 0;
        /* Excel's way to name the separator. */
        if (!csv->separator && strncasecmp(line, "sep=", 4) == 0) {
            csv->separator = line[4];
            return;
        }
    }
    if (!csv->separator)
        csv->separator = guess_separator(line, csv->is_open);
    const size_t used = csv->texts.size;
    epd_buffer_repeat(&csv->texts, 0, strlen(line) + 1);
    if (csv->texts.failed)
        return;
    char *const texts = (char *)csv->texts.bytes;
    csv->texts.size = (size_t)(split(csv, line, texts + used) - texts);
    if (!csv->separator && csv->count)
        csv->separator = EPD_CSV_ONE_COLUMN;
}

enum epd_status epd_csv_take_row(struct epd_csv *csv, struct epd_lines *lines, const char *line,
                                 struct epd_error *err)
{
    csv->line = lines->number;
    for (epd_csv_add_line(csv, line); csv->is_open; epd_csv_add_line(csv, line)) {
        char *more;
        EPD_TRY(epd_lines_blame(lines, epd_lines_next(lines, &more, err), err));
        if (!more || csv->texts.size > lines->longest_line)
            return epd_fail(err, EPD_ERR_INPUT,
                            "line %" PRIu64 ": a quote is never closed; close it, and write a "
                            "quote within a cell as \"\"",
                            csv->line);
        line = more;
    }
    if (csv->count > EPD_MAX_CSV_COLUMNS)
        return epd_fail(err, EPD_ERR_INPUT,
                        "line %" PRIu64 ": there are more than %d columns; save fewer", csv->line,
                        EPD_MAX_CSV_COLUMNS);
    return epd_buffer_check(&csv->texts, err);
}

enum epd_status epd_csv_next(struct epd_csv *csv, struct epd_lines *lines, struct epd_error *err)
{
    for (csv->count = 0; !csv->count;) {
        char *line;
        EPD_TRY(epd_lines_blame(lines, epd_lines_next(lines, &line, err), err));
        if (!line)
            break;
        EPD_TRY(epd_csv_take_row(csv, lines, line, err));
    }
    return EPD_OK;
}

const char *epd_csv_cell(const struct epd_csv *csv, size_t column)
{
    return column < csv->count ? (const char *)csv->texts.bytes + csv->cells[column].offset : "";
}

bool epd_csv_is_quoted(const struct epd_csv *csv, size_t column)
{
    return column < csv->count && csv->cells[column].is_quoted;
}

void epd_csv_free(struct epd_csv *csv)
{
    epd_buffer_free(&csv->texts);
}
