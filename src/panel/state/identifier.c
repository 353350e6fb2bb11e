/* Serials and station names, as scanners and people type them. */
#include "epd/host_state.h"

#include "epd/escape.h"

#include <stdio.h>

#include <ctype.h>
#include <stdio.h>
#include <string.h>

const char *epd_identifier_find(const char *typed, size_t *length)
{
    const char *text = epd_text_trim(typed, length);
    /* ISO/IEC 15424 (AIM): "]", a letter for the symbology, and one character for its options. */
    const bool has_prefix =
        text[0] == ']' && isalpha((uint8_t)text[1]) && isalnum((uint8_t)text[2]);
    return has_prefix ? epd_text_trim(text + 3, length) : text;
}

bool epd_identifier_equal(const char *one, const char *other)
{
    size_t length, other_length;
    one = epd_identifier_find(one, &length);
    other = epd_identifier_find(other, &other_length);
    return length == other_length && memcmp(one, other, length) == 0;
}

enum epd_status epd_identifier_take(const char *typed, bool allows_controls, char *identifier,
                                    struct epd_error *err)
{
    size_t length;
    const char *start = epd_identifier_find(typed, &length);
    if (!length)
        return epd_fail(err, EPD_ERR_INPUT, "the text is only white space; scan or type it again");
    if (length > EPD_MAX_SERIAL_BYTES)
        return epd_fail(err, EPD_ERR_INPUT, "the text is longer than %d bytes; shorten it",
                        EPD_MAX_SERIAL_BYTES);
    snprintf(identifier, EPD_IDENTIFIER_SIZE, "%.*s", (int)length, start);
    if (!allows_controls && epd_has_control(identifier))
        return epd_fail(
            err, EPD_ERR_INPUT,
            "there is a control character inside \"%s\", as when two scans run together; scan it "
            "again, or set the scanner to send no prefix or separator",
            identifier);
    return EPD_OK;
}
