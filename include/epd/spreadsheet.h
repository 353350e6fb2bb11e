/* The rows of a table whose first row names its columns, and texts such as "Dear {Name}" that they
 * fill in. Failures are EPD_ERR_INPUT or EPD_ERR_STOPPED, and leave naming the file to the caller.
 */
#ifndef EPD_SPREADSHEET_H
#define EPD_SPREADSHEET_H

#include "epd/csv.h"
#include "epd/json.h"

enum { EPD_MAX_SPREADSHEET_MIB = 64, EPD_MAX_SPREADSHEET_ROWS = 100000 };

struct epd_spreadsheet {
    unsigned row; /* from 1; neither the names nor an empty row counts */
    struct epd_csv cells, names;

    const char *path;
    const struct epd_watcher *watcher;
    struct epd_buffer piped; /* all of a file that cannot be read twice */
    struct epd_lines lines;
    json_t *files; /* the row that has claimed each */
};

/* "-" is stdin. Stands before the first row. Close the sheet after a failure too. */
enum epd_status epd_spreadsheet_open(struct epd_spreadsheet *sheet, const char *path,
                                     const struct epd_watcher *watcher, struct epd_error *err);
enum epd_status epd_spreadsheet_rewind(struct epd_spreadsheet *sheet, struct epd_error *err);
enum epd_status epd_spreadsheet_next(struct epd_spreadsheet *sheet, bool *has_row,
                                     struct epd_error *err);
void epd_spreadsheet_close(struct epd_spreadsheet *sheet);

/* Appends `text` with the row's cell in the place of each {Column}. Before the first row, this
 * only checks the text. */
enum epd_status epd_spreadsheet_fill(const struct epd_spreadsheet *sheet, const char *text,
                                     struct epd_buffer *out, struct epd_error *err);
/* The same for a path, in which a cell cannot lead to another folder. `out` starts empty. */
enum epd_status epd_spreadsheet_fill_path(const struct epd_spreadsheet *sheet, const char *text,
                                          struct epd_buffer *out, struct epd_error *err);
/* Refuses a file that another row has claimed. */
enum epd_status epd_spreadsheet_claim(struct epd_spreadsheet *sheet, const char *path,
                                      struct epd_error *err);

#endif
