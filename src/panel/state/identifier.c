/* Serials and station names, as scanners and people type them. */
#include "epd/host_state.h"

#include "epd/escape.h"

#include <stdio.h>

enum epd_status epd_identifier_take(const char *typed, bool allows_controls, char *identifier,
                                    struct epd_error *err)
{
    size_t length;
    const char *start = epd_text_trim(typed, &length);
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
