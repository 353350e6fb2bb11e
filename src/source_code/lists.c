#include "lists.h"

#include "epd/source_code.h"

#include <string.h>

static enum epd_status take_byte(struct epd_cursor *cursor, struct epd_buffer *bytes,
                                 struct epd_error *err)
{
    const unsigned line = cursor->token.line;
    int64_t value;
    EPD_TRY(epd_cursor_evaluate(cursor, &value, err));
    if (value > UINT8_MAX || value < (cursor->scanners[0].is_python ? 0 : INT8_MIN))
        return epd_fail(err, EPD_ERR_INPUT,
                        "%lld in line %u is not a byte; use an array of values from 0 to 255",
                        (long long)value, line);
    epd_buffer_repeat(bytes, (uint8_t)value, 1);
    return EPD_OK;
}

static enum epd_status end_item(struct epd_cursor *cursor, const char *closing,
                                struct epd_error *err)
{
    return epd_cursor_accept(cursor, ",") || epd_token_is(&cursor->token, closing)
               ? EPD_OK
               : epd_cursor_fail(cursor, "a comma", err);
}

static enum epd_status check_room(const struct epd_buffer *bytes, uint64_t more,
                                  struct epd_error *err)
{
    if (bytes->size + more > EPD_MAX_SOURCE_BYTES)
        return epd_fail(err, EPD_ERR_INPUT, "it is over the limit of %d MiB; use a shorter one",
                        EPD_MAX_SOURCE_BYTES >> 20);
    return epd_buffer_check(bytes, err);
}

static enum epd_status read_c_row(struct epd_cursor *cursor, size_t size, struct epd_buffer *bytes,
                                  struct epd_error *err)
{
    const size_t end = bytes->size + size;
    const unsigned line = cursor->previous_line;
    EPD_TRY(check_room(bytes, size, err));
    while (!epd_cursor_accept(cursor, "}")) {
        EPD_TRY(take_byte(cursor, bytes, err));
        EPD_TRY(end_item(cursor, "}", err));
    }
    if (bytes->size > end)
        return epd_fail(err, EPD_ERR_INPUT,
                        "the row in line %u is longer than its declaration says; check the sizes "
                        "in the brackets",
                        line);
    epd_buffer_repeat(bytes, 0, end - bytes->size);
    return EPD_OK;
}

enum epd_status epd_list_read_c(struct epd_cursor *cursor, size_t row_size,
                                struct epd_buffer *bytes, struct epd_error *err)
{
    while (!epd_token_is(&cursor->token, "}")) {
        EPD_TRY(row_size && bytes->size % row_size == 0 && epd_cursor_accept(cursor, "{")
                    ? read_c_row(cursor, row_size, bytes, err)
                    : take_byte(cursor, bytes, err));
        EPD_TRY(end_item(cursor, "}", err));
    }
    return EPD_OK;
}

static bool is_byte_string(const struct epd_token *token)
{
    return token->kind == EPD_TOKEN_STRING && *token->text == 'b';
}

static bool is_constructor(const struct epd_token *token)
{
    return epd_token_is(token, "bytes") || epd_token_is(token, "bytearray");
}

/* A parenthesis may as well hold a number. It is a tuple if a comma comes before its end. */
bool epd_list_starts_python(const struct epd_cursor *cursor)
{
    enum { LOOK_AHEAD = 32 };
    struct epd_scanner ahead = cursor->scanners[0];
    struct epd_token token = cursor->token;
    for (int open = 0, seen = 0; seen < LOOK_AHEAD; seen++, token = epd_scan(&ahead)) {
        if (open == seen &&
            (epd_token_is(&token, "[") || is_byte_string(&token) || is_constructor(&token)))
            return true;
        open += epd_token_is(&token, "(") - epd_token_is(&token, ")");
        if (open <= 0 || epd_token_is(&token, ","))
            return open > 0;
    }
    return false;
}

static enum epd_status repeat(struct epd_cursor *cursor, size_t start, struct epd_buffer *bytes,
                              struct epd_error *err)
{
    int64_t times;
    EPD_TRY(epd_cursor_factor(cursor, &times, err));
    const size_t size = bytes->size - start;
    if (times < 1)
        return epd_fail(err, EPD_ERR_INPUT, "line %u repeats a list %lld times; remove that list",
                        cursor->previous_line, (long long)times);
    EPD_TRY(check_room(bytes, size * (uint64_t)(times - 1), err));
    epd_buffer_repeat(bytes, 0, size * (size_t)(times - 1));
    for (size_t at = start + size; at < bytes->size; at += size)
        memcpy(bytes->bytes + at, bytes->bytes + start, size);
    return EPD_OK;
}

static enum epd_status read_strings(struct epd_cursor *cursor, struct epd_buffer *bytes,
                                    struct epd_error *err)
{
    for (; is_byte_string(&cursor->token); epd_cursor_advance(cursor))
        if (!epd_token_bytes(&cursor->token, bytes))
            return epd_fail(err, EPD_ERR_INPUT,
                            "the string in line %u has a bad escape or no end; write each byte as "
                            "in b\"\\x0c\"",
                            cursor->token.line);
    return EPD_OK;
}

/* Lists inside a list are its rows. */
static enum epd_status read_sum(struct epd_cursor *cursor, unsigned depth, struct epd_buffer *bytes,
                                struct epd_error *err)
{
    do {
        const size_t start = bytes->size;
        if (depth > EPD_MAX_NESTING || !epd_list_starts_python(cursor))
            return epd_cursor_fail(cursor, "a list", err);
        if (is_constructor(&cursor->token)) {
            epd_cursor_advance(cursor);
            /* With a number, as in bytes(4,), it makes so many zeros. */
            struct epd_cursor inner = *cursor;
            inner.token = epd_scan(&inner.scanners[0]);
            if (!epd_token_is(&cursor->token, "(") || !epd_list_starts_python(&inner))
                return epd_cursor_fail(&inner, "a list", err);
        }
        const char *closing = epd_token_is(&cursor->token, "[") ? "]" : ")";
        if (is_byte_string(&cursor->token)) {
            EPD_TRY(read_strings(cursor, bytes, err));
        } else if (!epd_list_starts_python(cursor)) {
            return epd_cursor_fail(cursor, "a list", err);
        } else {
            for (epd_cursor_advance(cursor); !epd_cursor_accept(cursor, closing);) {
                EPD_TRY(epd_list_starts_python(cursor) ? read_sum(cursor, depth + 1, bytes, err)
                                                       : take_byte(cursor, bytes, err));
                EPD_TRY(end_item(cursor, closing, err));
            }
        }
        while (epd_cursor_accept(cursor, "*"))
            EPD_TRY(repeat(cursor, start, bytes, err));
    } while (epd_cursor_accept(cursor, "+"));
    return EPD_OK;
}

enum epd_status epd_list_read_python(struct epd_cursor *cursor, struct epd_buffer *bytes,
                                     struct epd_error *err)
{
    EPD_TRY(read_sum(cursor, 0, bytes, err));
    /* A slice or a method would change it. */
    return strchr(",;)}\n", *cursor->token.text) ? EPD_OK : epd_cursor_fail(cursor, "its end", err);
}
