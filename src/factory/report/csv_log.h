/* The rows of a CSV log, as epdctl wrote them or as a spreadsheet saved them again. */
#ifndef EPD_REPORT_CSV_LOG_H
#define EPD_REPORT_CSV_LOG_H

#include "epd/csv.h"
#include "epd/json.h"
#include "epd/json_series.h"

enum { EPD_LOG_COLUMNS = 11 };

/* Starts zeroed. */
struct epd_csv_log {
    struct epd_csv row; /* has no separator until a header was seen */
    size_t place_of[EPD_LOG_COLUMNS];
};

/* What became of a serial that a spreadsheet took for a number. */
enum epd_serial_state { EPD_SERIAL_INTACT, EPD_SERIAL_BARE_NUMBER, EPD_SERIAL_ROUNDED };

/* Returns whether the line is a header, and sets `missing` to a column that it lacks, or NULL. */
bool epd_csv_log_take_header(struct epd_csv_log *log, const char *line, const char **missing);
bool epd_csv_log_begins_row(const struct epd_csv_log *log, const char *line);
/* The row as JSON Lines has it, which the caller owns; or NULL and the `flaw`. */
json_t *epd_csv_log_record(const struct epd_csv_log *log, struct epd_json_series *series,
                           const char **flaw);
const char *epd_csv_log_serial(const struct epd_csv_log *log);
enum epd_serial_state epd_csv_log_judge_serial(const struct epd_csv_log *log);

#endif
