/* The lines of a text of any length, in UTF-8 whether it was saved so, in UTF-16 or in UTF-32.
 * Failures are EPD_ERR_INPUT or EPD_ERR_STOPPED, and leave naming the file to the caller. */
#ifndef EPD_LINES_H
#define EPD_LINES_H

#include "epd/watcher.h"

#include <iconv.h>

struct epd_lines {
    /* The owner may change these after opening. */
    uint64_t most_bytes;
    size_t longest_line;
    bool has_ended; /* clear it to read what a file has gained since */

    uint64_t number;  /* of the line at hand, from 1 */
    const char *flaw; /* if that line was the cause of a failure; the next can still be read */
    uint64_t total;   /* of the bytes read */
    /* What lies before `at` has been taken. What could not be decoded is a zero byte. */
    struct epd_buffer text;
    size_t at;

    int fd;
    const struct epd_watcher *watcher;
    struct epd_buffer raw; /* half a character */
    iconv_t converter;
    bool has_encoding, is_wide, follows_return, is_cut;
};

/* "-" is stdin. `text` then has the start of the file. Close after a failure too. */
enum epd_status epd_lines_open(struct epd_lines *lines, const char *path, uint64_t most_bytes,
                               const struct epd_watcher *watcher, struct epd_error *err);
/* For a dialogue in UTF-8, whose first line may be all that comes for a while. Takes `fd`. */
void epd_lines_open_live(struct epd_lines *lines, int fd, const struct epd_watcher *watcher);
/* `text` then has all of it, and a line may have any length. */
enum epd_status epd_lines_open_bytes(struct epd_lines *lines, const void *bytes, size_t size,
                                     struct epd_error *err);
void epd_lines_close(struct epd_lines *lines);

/* Gives NULL at the end. LF, CRLF and CR all end a line, and a byte-order mark may begin any. The
 * caller may change the line, which lasts until the next call. */
enum epd_status epd_lines_next(struct epd_lines *lines, char **line, struct epd_error *err);
/* Reads the rest of the file into `text`. */
enum epd_status epd_lines_take_all(struct epd_lines *lines, struct epd_error *err);
/* Whether the line at hand is known to be the last, as one without a line end always is. */
bool epd_lines_at_end(const struct epd_lines *lines);
/* Puts the line's number before the message, if `status` is a bad input. */
enum epd_status epd_lines_blame(const struct epd_lines *lines, enum epd_status status,
                                struct epd_error *err);

/* The name of the form of UTF-16 or UTF-32 that a file begins in, or NULL. */
const char *epd_wide_encoding(const uint8_t *bytes, size_t size);

#endif
