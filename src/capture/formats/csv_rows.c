/* Rows, cells and times. */
#include "csv.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static void take_comment(struct epd_table *table, const char *line)
{
    const char *colon = strchr(line, ':');
    if (colon && (strcasestr(line, "samplerate") || strcasestr(line, "sample rate")))
        table->sample_hz = epd_parse_sample_rate(colon + 1);
    else if (colon && strstr(line, "Channels ("))
        snprintf(table->channel_list, sizeof table->channel_list, "%s", colon + 1);
}

enum epd_status epd_table_next_row(struct epd_table *table, struct epd_error *err)
{
    struct epd_csv *row = &table->row;
    for (row->count = 0; !row->count;) {
        char *line;
        EPD_TRY(epd_lines_blame(table->reader, epd_lines_next(table->reader, &line, err), err));
        if (!line)
            break;
        /* That was a title. */
        if (row->separator == EPD_CSV_ONE_COLUMN)
            row->separator = '\0';
        if (*line == ';' || (*line == '#' && !row->separator) || strncmp(line, "META ", 5) == 0) {
            take_comment(table, line);
            continue;
        }
        const enum epd_status status = epd_csv_take_row(row, table->reader, line, err);
        /* A file that was cut short may end inside quotes. */
        if (status == EPD_ERR_INPUT && row->is_open && row->line == table->reader->number)
            row->count = 0;
        else
            EPD_TRY(status);
    }
    return EPD_OK;
}

size_t epd_table_find(const struct epd_table *table, const char *start)
{
    for (size_t column = 0; column < table->row.count; column++)
        if (strncasecmp(epd_csv_cell(&table->row, column), start, strlen(start)) == 0)
            return column;
    return SIZE_MAX;
}

/* A number, or a date and time as Saleae's Logic 2 can write it. */
static bool parse_time(const char *text, double *whole, double *rest)
{
    struct tm date = { 0 };
    const char *seconds = strchr(text, 'T') ? strptime(text, "%Y-%m-%dT%H:%M:", &date) : NULL;
    *whole = seconds ? (double)timegm(&date) : 0;
    char number[64], *end;
    *stpncpy(number, seconds ? seconds : text, sizeof number - 1) = '\0';
    char *comma = strchr(number, ',');
    if (comma)
        *comma = '.';
    *rest = strtod(number, &end);
    return end != number && (seconds || !*end) && isfinite(*rest);
}

enum epd_status epd_table_take_time(struct epd_table *table, size_t column, double scale,
                                    struct epd_error *err)
{
    const char *text = epd_csv_cell(&table->row, column);
    double whole, rest;
    if (!parse_time(text, &whole, &rest))
        return epd_fail(err, EPD_ERR_INPUT, "\"%.40s\" is not a time; export the recording again",
                        text);
    if (!table->has_time) {
        table->has_time = true;
        table->first_whole = whole;
        table->first_rest = rest;
    }
    const double ticks = round((whole - table->first_whole + (rest - table->first_rest)) * scale);
    if (!(ticks >= (double)table->time && ticks < (double)EPD_LAST_TICK))
        return epd_fail(err, EPD_ERR_INPUT,
                        "the time %.40s does not follow the one before; keep the rows in the order "
                        "in which they were exported",
                        text);
    table->time = (uint64_t)ticks;
    return EPD_OK;
}
