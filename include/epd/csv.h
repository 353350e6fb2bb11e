/* Tables as spreadsheets and instruments save them. */
#ifndef EPD_CSV_H
#define EPD_CSV_H

#include "epd/lines.h"

enum { EPD_MAX_CSV_COLUMNS = 1024, EPD_CSV_ONE_COLUMN = '\n' };

/* The row at hand. Starts zeroed. */
struct epd_csv {
    /* While 0, the first row or a "sep=" line sets it: comma, semicolon, tab or bar. */
    char separator;
    size_t count;  /* up to the last cell that is not empty */
    uint64_t line; /* on which it began */
    bool is_open;  /* a quoted cell goes on in the next line */

    struct epd_buffer texts;
    size_t column;
    struct {
        uint32_t offset; /* in `texts` */
        bool is_quoted;
    } cells[EPD_MAX_CSV_COLUMNS + 1];
};

/* Reads the next row that is not empty; `count` is 0 at the end. An error names the line. */
enum epd_status epd_csv_next(struct epd_csv *csv, struct epd_lines *lines, struct epd_error *err);
/* For a caller that sorts the lines: reads the row that begins with `line`, even an empty one. */
enum epd_status epd_csv_take_row(struct epd_csv *csv, struct epd_lines *lines, const char *line,
                                 struct epd_error *err);
/* For one that expects torn rows: begins a row, or goes on with it if it `is_open`. */
void epd_csv_add_line(struct epd_csv *csv, const char *line);

/* Without its quotes and the blanks around them; "" past the end. It lasts until the next row. */
const char *epd_csv_cell(const struct epd_csv *csv, size_t column);
bool epd_csv_is_quoted(const struct epd_csv *csv, size_t column);
void epd_csv_free(struct epd_csv *csv);

#endif
