/* The lines of a text file of any length, in any encoding that epd_text_parse takes. */
#ifndef EPD_CAPTURE_FORMATS_LINE_READER_H
#define EPD_CAPTURE_FORMATS_LINE_READER_H

#include "epd/file.h"
#include "epd/watcher.h"

#include <iconv.h>

enum { EPD_LINE_CHUNK_BYTES = 1 << 16 };

struct epd_line_reader {
    int fd;
    const struct epd_watcher *watcher;
    struct epd_buffer text; /* UTF-8; what lies before `at` has been taken */
    size_t at;
    uint64_t total, number;
    bool is_wide, has_ended, follows_return;
    iconv_t converter;
    size_t raw_size; /* read, and not yet converted */
    char raw[EPD_LINE_CHUNK_BYTES];
};

/* "-" is stdin. `text` then has the start of the file. Close the reader after a failure too. */
enum epd_status epd_line_reader_open(struct epd_line_reader *reader, const char *path,
                                     const struct epd_watcher *watcher, struct epd_error *err);
/* Gives NULL at the end. The caller may change the line, which lasts until the next call. */
enum epd_status epd_line_reader_next(struct epd_line_reader *reader, char **line,
                                     struct epd_error *err);
/* Whether the line at hand is the last. */
bool epd_line_reader_is_at_end(const struct epd_line_reader *reader);
/* Puts the line's number before the message, if `status` is a bad input. */
enum epd_status epd_line_reader_blame(const struct epd_line_reader *reader, enum epd_status status,
                                      struct epd_error *err);
/* Reads the whole file into `text`. */
enum epd_status epd_line_reader_take_all(struct epd_line_reader *reader, size_t limit,
                                         struct epd_error *err);
void epd_line_reader_close(struct epd_line_reader *reader);

/* EPD_ERR_STOPPED after a signal. Accepts a NULL watcher. */
enum epd_status epd_capture_check_stop(const struct epd_watcher *watcher, struct epd_error *err);
enum epd_status epd_capture_fail_size(struct epd_error *err);

#endif
