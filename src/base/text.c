/* From a file's bytes to its lines. */
#include "epd/text.h"

#include "epd/file.h"
#include "epd/lines.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* Word processors and web pages leave these behind. A byte-order mark counts as one. */
static const char *const invisible[] = { "\xef\xbb\xbf", "\xc2\xa0",     "\xe2\x80\xaf",
                                         "\xe2\x80\x8b", "\xe3\x80\x80", "\x1a" };

static size_t blank_length(const char *text)
{
    for (size_t i = 0; i < EPD_COUNT(invisible); i++)
        if (strncmp(text, invisible[i], strlen(invisible[i])) == 0)
            return strlen(invisible[i]);
    return isspace((uint8_t)*text) != 0;
}

const char *epd_text_trim(const char *text, size_t *length)
{
    while (blank_length(text))
        text += blank_length(text);
    *length = 0;
    for (size_t at = 0; text[at];) {
        const size_t blank = blank_length(text + at);
        at += blank ? blank : 1;
        *length = blank ? *length : at;
    }
    return text;
}

const char *epd_text_after(const char *text, const char *prefix)
{
    const size_t length = strlen(prefix);
    return text && strncmp(text, prefix, length) == 0 && text[length] ? text + length : NULL;
}

static void blank_invisible_characters(char *text)
{
    for (size_t i = 0; i < EPD_COUNT(invisible); i++)
        for (char *at = strstr(text, invisible[i]); at; at = strstr(at, invisible[i]))
            memset(at, ' ', strlen(invisible[i]));
}

static char *trim(char *line)
{
    char *end = line;
    for (; *end && *end != '#'; end++) {
        const bool starts_word = end == line || isspace((uint8_t)end[-1]) || strchr("@,", end[-1]);
        if (starts_word && end[0] == '/' && end[1] == '/')
            break;
        char *closing = starts_word && *end == '"' ? strchr(end + 1, '"') : NULL;
        if (closing)
            end = closing;
    }
    while (end > line && isspace((uint8_t)end[-1]))
        end--;
    *end = '\0';
    while (isspace((uint8_t)*line))
        line++;
    return line;
}

static enum epd_status split_lines(struct epd_lines *source, struct epd_text *text,
                                   struct epd_error *err)
{
    struct epd_buffer lines = { 0 };
    const size_t limit = EPD_MAX_TEXT_LINES * sizeof *text->lines;
    char *next;
    while (lines.size <= limit && epd_lines_next(source, &next, NULL) == EPD_OK && next) {
        const struct epd_line line = { text->file, (unsigned)source->number, trim(next) };
        if (*line.text)
            epd_buffer_append(&lines, &line, sizeof line);
    }
    text->lines = (struct epd_line *)lines.bytes;
    text->count = lines.size / sizeof *text->lines;
    if (lines.size > limit)
        return epd_fail(
            err, EPD_ERR_INPUT,
            "%s has more than %d steps or other lines, not counting blank ones; split it",
            text->file, EPD_MAX_TEXT_LINES);
    return epd_buffer_check(&lines, err);
}

/* With a `text`, it also fills in its lines. */
static enum epd_status decode(const char *file, const uint8_t *bytes, size_t size,
                              struct epd_buffer *utf8, struct epd_text *text, struct epd_error *err)
{
    struct epd_lines source;
    enum epd_status status = epd_lines_open_bytes(&source, bytes, size, err);
    if (status == EPD_OK && strlen(epd_buffer_text(&source.text)) != source.text.size)
        status = epd_fail(err, EPD_ERR_INPUT,
                          "%s is not a text file; save it as plain text, in UTF-8 or UTF-16", file);
    if (status == EPD_OK)
        blank_invisible_characters((char *)source.text.bytes);
    if (status == EPD_OK && text)
        status = split_lines(&source, text, err);
    *utf8 = source.text;
    source.text = (struct epd_buffer){ 0 };
    epd_lines_close(&source);
    return status;
}

enum epd_status epd_text_decode(const char *file, const uint8_t *bytes, size_t size,
                                struct epd_buffer *utf8, struct epd_error *err)
{
    return decode(file, bytes, size, utf8, NULL, err);
}

enum epd_status epd_text_parse(const char *file, const uint8_t *bytes, size_t size,
                               struct epd_text *text, struct epd_error *err)
{
    text->file = strdup(file);
    return text->file ? decode(file, bytes, size, &text->content, text, err) : epd_fail_memory(err);
}

enum epd_status epd_text_load(const char *path, size_t limit, struct epd_text *text,
                              struct epd_error *err)
{
    struct epd_buffer raw = { 0 };
    enum epd_status status = epd_file_read(path, limit, &raw, err);
    if (status == EPD_OK)
        status = epd_text_parse(path, raw.bytes, raw.size, text, err);
    epd_buffer_free(&raw);
    return status;
}

void epd_text_free(struct epd_text *text)
{
    free(text->file);
    free(text->lines);
    epd_buffer_free(&text->content);
    *text = (struct epd_text){ 0 };
}

bool epd_line_has_key(const struct epd_line *line, const char *name)
{
    const char *cursor = line->text;
    const struct epd_word key = epd_word_key(&cursor);
    return epd_word_is(&key, name);
}

enum epd_status epd_line_blame(const struct epd_line *line, enum epd_status status,
                               struct epd_error *err)
{
    if (status != EPD_OK && line->file)
        epd_error_prefix(err, "%s:%u: ", line->file, line->number);
    return status;
}

enum epd_status epd_format_check(const char *value, unsigned newest, struct epd_error *err)
{
    unsigned version;
    EPD_TRY(epd_parse_count(value, 1, 9999, "the format version", &version, err));
    if (version > newest)
        return epd_fail(err, EPD_ERR_INPUT,
                        "this file has format %u, and this epdctl reads up to format %u; "
                        "upgrade epdctl",
                        version, newest);
    return EPD_OK;
}

enum epd_status epd_text_check_format(const struct epd_text *text, unsigned newest,
                                      struct epd_error *err)
{
    const struct epd_line first =
        text->count ? text->lines[0] : (struct epd_line){ text->file, 1, "" };
    const char *cursor = first.text;
    const struct epd_word key = epd_word_key(&cursor);
    const enum epd_status status =
        epd_word_is(&key, "format")
            ? epd_format_check(cursor, newest, err)
            : epd_fail(err, EPD_ERR_INPUT,
                       "the format version is missing; begin with \"format %u\"", newest);
    return epd_line_blame(&first, status, err);
}
