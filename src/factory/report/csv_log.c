#include "csv_log.h"

#include "timestamp.h"

#include "epd/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* Those that a report reads. */
enum column { FORMAT, TIME, KIND, SERIAL, SIMULATED, VERDICT, DETAILS = EPD_LOG_COLUMNS - 1 };
static const char *const column_names[EPD_LOG_COLUMNS] = { "format",  "time",      "kind",
                                                           "serial",  "simulated", "verdict",
                                                           "station", "adapter",   "panel",
                                                           "message", "details" };
static const char digits[] = "0123456789";

/* Without the apostrophe that keeps a spreadsheet from running it. */
static const char *text_at(const struct epd_csv *row, size_t place)
{
    const char *text = epd_csv_cell(row, place);
    return text + (*text == '\'');
}

static bool find_column(const struct epd_csv *header, enum column column, size_t *place)
{
    for (*place = 0; *place < header->count; ++*place)
        if (epd_name_equal(text_at(header, *place), column_names[column]))
            return true;
    return false;
}

bool epd_csv_log_take_header(struct epd_csv_log *log, const char *line, const char **missing)
{
    /* Quick to rule out, since every row is asked. */
    if (strchr(line, '{') || !strcasestr(line, column_names[VERDICT]))
        return false;
    struct epd_csv header = { 0 };
    size_t place;
    epd_csv_add_line(&header, line);
    const bool is_header =
        find_column(&header, VERDICT, &place) && find_column(&header, KIND, &place);
    *missing = NULL;
    for (enum column column = 0; is_header && column <= DETAILS && !*missing; column++)
        if (!find_column(&header, column, &log->place_of[column]))
            *missing = column_names[column];
    if (is_header)
        log->row.separator = header.separator;
    epd_csv_free(&header);
    return is_header;
}

bool epd_csv_log_begins_row(const struct epd_csv_log *log, const char *line)
{
    struct epd_csv row = { .separator = log->row.separator };
    uint32_t time;
    epd_csv_add_line(&row, line);
    const bool has_time = epd_timestamp_parse(text_at(&row, log->place_of[TIME]), &time);
    epd_csv_free(&row);
    return has_time;
}

/* A spreadsheet writes these in its own language. */
static json_t *flag_of(const char *text)
{
    static const char *const words[][2] = { { "false", "true" },  { "0", "1" },
                                            { "falsch", "wahr" }, { "faux", "vrai" },
                                            { "falso", "vero" },  { "falso", "verdadero" } };
    for (size_t i = 0; i < EPD_COUNT(words); i++)
        for (size_t truth = 0; truth < 2; truth++)
            if (epd_name_equal(text, words[i][truth]))
                return json_boolean(truth);
    return json_null();
}

/* NULL for text that is not UTF-8. */
static json_t *value_of(const struct epd_csv_log *log, enum column column)
{
    const char *text = text_at(&log->row, log->place_of[column]);
    if (column == SIMULATED)
        return flag_of(text);
    if (column == FORMAT)
        return json_integer(strtoll(text, NULL, 10));
    return *text ? json_string(text) : json_null();
}

const char *epd_csv_log_serial(const struct epd_csv_log *log)
{
    return text_at(&log->row, log->place_of[SERIAL]);
}

/* epdctl quotes every serial. A spreadsheet drops the quotes, and writes 00123 as 123 and
 * 123456789012 as 1.23457E+11. */
enum epd_serial_state epd_csv_log_judge_serial(const struct epd_csv_log *log)
{
    const char *text = epd_csv_log_serial(log);
    if (!isdigit((uint8_t)*text) || epd_csv_is_quoted(&log->row, log->place_of[SERIAL]))
        return EPD_SERIAL_INTACT;
    if (!text[strspn(text, digits)])
        return EPD_SERIAL_BARE_NUMBER;
    const char *exponent = text + strspn(text, "0123456789.,");
    const bool is_rounded =
        strncasecmp(exponent, "E+", 2) == 0 && !exponent[2 + strspn(exponent + 2, digits)];
    return is_rounded ? EPD_SERIAL_ROUNDED : EPD_SERIAL_INTACT;
}

json_t *epd_csv_log_record(const struct epd_csv_log *log, struct epd_json_series *series,
                           const char **flaw)
{
    json_t *record = epd_json_series_parse(series, text_at(&log->row, log->place_of[DETAILS]));
    *flaw = json_is_object(record) ? NULL : "its details are missing or cut short";
    for (enum column column = 0; column < DETAILS && !*flaw; column++)
        if (json_object_set_new(record, column_names[column], value_of(log, column)) != 0)
            *flaw = "it is not UTF-8; have the spreadsheet save it as \"CSV UTF-8\"";
    if (!*flaw)
        return record;
    json_decref(record);
    return NULL;
}
