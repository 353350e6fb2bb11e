/* Reads what people type: text files however an editor saved them, words, bytes and quantities.
 * Failures are EPD_ERR_INPUT. */
#ifndef EPD_TEXT_H
#define EPD_TEXT_H

#include "epd/buffer.h"

enum { EPD_MAX_TEXT_LINES = 200000 };
/* What a chip's temperature register holds. */
enum { EPD_MIN_CELSIUS = -128, EPD_MAX_CELSIUS = 127 };

/* Trimmed and without its comment. */
struct epd_line {
    const char *file;
    unsigned number;
    const char *text;
};

/* The lines that are not blank. Start it zeroed, and free it after a failure too. */
struct epd_text {
    char *file;
    struct epd_buffer content;
    struct epd_line *lines;
    size_t count;
};

enum epd_status epd_text_load(const char *path, size_t limit, struct epd_text *text,
                              struct epd_error *err);
/* Takes UTF-8, UTF-16 and UTF-32, with any line ending. `file` is for messages. */
enum epd_status epd_text_parse(const char *file, const uint8_t *bytes, size_t size,
                               struct epd_text *text, struct epd_error *err);
/* Its first step: fills the empty `utf8` with the whole text, comments included. */
enum epd_status epd_text_decode(const char *file, const uint8_t *bytes, size_t size,
                                struct epd_buffer *utf8, struct epd_error *err);
void epd_text_free(struct epd_text *text);
/* Finds the part between surrounding white space, of ASCII or of pasted text. */
const char *epd_text_trim(const char *text, size_t *length);
/* What follows `prefix`, or NULL unless the text begins so and goes on. Accepts a NULL text. */
const char *epd_text_after(const char *text, const char *prefix);

/* Whether epd_word_key would take `name` from it. */
bool epd_line_has_key(const struct epd_line *line, const char *name);
/* Puts the line's file and number before the message, if `status` is a failure. */
enum epd_status epd_line_blame(const struct epd_line *line, enum epd_status status,
                               struct epd_error *err);
#define epd_fail_at(line, err, status, ...) \
    epd_line_blame((line), epd_fail((err), (status), __VA_ARGS__), (err))
/* Checks the value of a `format` line against the newest version that this program reads. */
enum epd_status epd_format_check(const char *value, unsigned newest, struct epd_error *err);
/* Requires the text to open with such a line. */
enum epd_status epd_text_check_format(const struct epd_text *text, unsigned newest,
                                      struct epd_error *err);

/* A longer word is cut and ends in "...", which no parser accepts. */
struct epd_word {
    char text[256];
};

/* Takes the next word, "" at the end. Blanks and commas separate; quotes and braces group. */
struct epd_word epd_word_next(const char **cursor);
/* Takes a line's first word in lower case, and an "=" or ":" after it. */
struct epd_word epd_word_key(const char **cursor);
bool epd_word_is(const struct epd_word *word, const char *name);
/* Takes the next word only if it is `name`. */
bool epd_word_accept(const char **cursor, const char *name);
/* Fails if a word is left. */
enum epd_status epd_word_end(const char *cursor, struct epd_error *err);

/* Cuts the next word out of a command line as a POSIX shell would, with its quotes, backslashes and
 * comments but no expansion. `word` is NULL at the end. */
enum epd_status epd_shell_word_next(char **cursor, const char **word, struct epd_error *err);

/* Names match whatever their letter case, and "_" matches "-". */
bool epd_name_equal(const char *one, const char *other);
/* Finds `text` in the NULL-ended `names`. The error calls it a `what` and lists them. */
enum epd_status epd_name_choose(const char *text, const char *const *names, const char *what,
                                size_t *index, struct epd_error *err);
/* The number of single-letter edits between two names. */
size_t epd_name_distance(const char *one, const char *other);

/* 12, 0x12 and 12h are all hex. */
bool epd_parse_byte(const char *text, uint8_t *byte);
/* Appends bytes written as above, or run together as in 0a0b0c. */
enum epd_status epd_parse_bytes(const char *text, struct epd_buffer *bytes, struct epd_error *err);
/* Decimal, or hex after 0x. */
enum epd_status epd_parse_count(const char *text, unsigned min, unsigned max, const char *what,
                                unsigned *count, struct epd_error *err);
/* "122x250", with sides of at most `max`. */
enum epd_status epd_parse_size(const char *text, unsigned max, unsigned *width, unsigned *height,
                               struct epd_error *err);

enum epd_quantity {
    EPD_NUMBER,
    EPD_HERTZ,
    EPD_SECONDS,
    EPD_DURATION, /* in seconds too, but the unit must be written */
    EPD_MILLISECONDS,
    EPD_VOLTS,
    EPD_CELSIUS,
};

/* Takes a decimal comma, a Unicode minus and a unit, such as "-1,5 V" or "20MHz". */
enum epd_status epd_parse_quantity(const char *text, enum epd_quantity kind, double min, double max,
                                   double *value, struct epd_error *err);
/* "LOW .. HIGH" or "LOW to HIGH", in either order. A unit after HIGH alone is for both. */
enum epd_status epd_parse_range(const char *text, enum epd_quantity kind, double min, double max,
                                double *low, double *high, struct epd_error *err);

#endif
