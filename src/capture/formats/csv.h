/* A table as analysers export it and spreadsheets save it. */
#ifndef EPD_CAPTURE_FORMATS_CSV_H
#define EPD_CAPTURE_FORMATS_CSV_H

#include "formats.h"

#include "epd/csv.h"

struct epd_table {
    struct epd_lines *reader;
    struct epd_csv row; /* without cells at the end */

    /* From the comments of sigrok and DSView. */
    double sample_hz;
    char channel_list[1024];

    bool has_time;
    double first_whole, first_rest;
    uint64_t time;
};

/* csv_rows.c */

/* Passes over comments and empty rows. */
enum epd_status epd_table_next_row(struct epd_table *table, struct epd_error *err);
/* The column whose cell begins with this, in any letter case; or SIZE_MAX. */
size_t epd_table_find(const struct epd_table *table, const char *start);
/* Sets `time` to the cell's distance from the first row's, times `scale`. */
enum epd_status epd_table_take_time(struct epd_table *table, size_t column, double scale,
                                    struct epd_error *err);

/* csv_levels.c and csv_words.c start at the heading. A table of words gives transfers, and levels
 * that have a time scale but no channel. */
enum epd_status epd_csv_read_levels(struct epd_table *table, struct epd_levels *levels,
                                    struct epd_error *err);
bool epd_csv_has_words(const struct epd_table *table);
enum epd_status epd_csv_read_words(struct epd_table *table, struct epd_levels *levels,
                                   struct epd_transfers *transfers, struct epd_capture *capture,
                                   struct epd_error *err);

#endif
