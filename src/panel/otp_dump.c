#include "epd/otp_dump.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

/* Words may be as long as the line, and one that ends in a colon is an address. */
static enum epd_status parse_hex_line(const char *text, struct epd_buffer *bytes,
                                      struct epd_error *err)
{
    static const char separators[] = " \t,;{}";
    enum { PIECE = 128 };
    while (*(text += strspn(text, separators))) {
        const size_t length = strcspn(text, separators);
        for (size_t done = 0; done < length && text[length - 1] != ':'; done += PIECE) {
            char piece[PIECE + 1];
            snprintf(piece, sizeof piece, "%.*s", (int)(length - done), text + done);
            if (done && strlen(piece) % 2)
                return epd_fail(err, EPD_ERR_INPUT,
                                "a run of hex digits has an odd length; look for a missing digit");
            EPD_TRY(epd_parse_bytes(piece, bytes, err));
        }
        text += length;
    }
    return EPD_OK;
}

/* Every OTP has blank cells, which read 00 or ff, and low codes. */
static bool is_text(const struct epd_text *text)
{
    for (size_t i = 0; i < text->count; i++)
        for (const char *letter = text->lines[i].text; *letter; letter++)
            if (!isprint((uint8_t)*letter) && !isspace((uint8_t)*letter))
                return false;
    return text->count > 0;
}

static enum epd_status take_bytes(const char *path, const struct epd_buffer *bytes,
                                  struct epd_otp *otp, struct epd_error *err)
{
    if (!bytes->size || bytes->size > sizeof otp->bytes)
        return epd_fail(err, EPD_ERR_INPUT,
                        "%s holds %zu bytes, and an OTP has 1 to %zu; use a file from \"epdctl otp "
                        "read -o FILE\"",
                        path, bytes->size, sizeof otp->bytes);
    *otp = (struct epd_otp){ .size = bytes->size };
    memcpy(otp->bytes, bytes->bytes, bytes->size);
    return EPD_OK;
}

enum epd_status epd_otp_dump_parse(const char *path, const struct epd_buffer *content,
                                   struct epd_otp *otp, struct epd_error *err)
{
    struct epd_text text = { 0 };
    struct epd_buffer bytes = { 0 };
    const bool is_hex =
        epd_text_parse(path, content->bytes, content->size, &text, NULL) == EPD_OK &&
        is_text(&text);
    enum epd_status status = EPD_OK;
    for (size_t i = 0; is_hex && i < text.count && status == EPD_OK; i++)
        status =
            epd_line_blame(&text.lines[i], parse_hex_line(text.lines[i].text, &bytes, err), err);
    if (status == EPD_OK)
        status = take_bytes(path, is_hex ? &bytes : content, otp, err);
    epd_buffer_free(&bytes);
    epd_text_free(&text);
    return status;
}

/* Other controller files, such as those for a third ink, only refine such a one. */
static bool is_the_chips_own_file(const struct epd_model *controller)
{
    return epd_name_equal(controller->name, controller->chip.name);
}

static bool fits(const struct epd_model *controller, const struct epd_otp *dump)
{
    struct epd_otp copy = *dump;
    return is_the_chips_own_file(controller) &&
           epd_otp_decode_dump(&controller->chip, &copy, NULL) == EPD_OK;
}

enum epd_status epd_otp_dump_find_controller(const struct epd_otp *otp,
                                             const struct epd_watcher *watcher,
                                             struct epd_model **controller, struct epd_error *err)
{
    struct epd_catalogue catalogue;
    struct epd_buffer others = { 0 };
    enum epd_status status = epd_catalogue_list_controllers(&catalogue, err);
    *controller = NULL;
    for (size_t i = 0; i < catalogue.count && status == EPD_OK; i++) {
        struct epd_model *candidate = NULL;
        const bool is_fit =
            epd_controller_file_load(catalogue.paths[i], &candidate, NULL) == EPD_OK &&
            fits(candidate, otp);
        if (is_fit && !*controller) {
            *controller = candidate;
            continue;
        }
        if (is_fit)
            epd_buffer_printf(&others, "%s%s", others.size ? ", " : "", candidate->chip.name);
        epd_model_free(candidate);
    }
    if (status == EPD_OK && !*controller)
        status = epd_fail(err, EPD_ERR_INPUT,
                          "these %zu bytes do not match the OTP of any chip that epdctl knows; "
                          "name the panel with -p to see why",
                          otp->size);
    if (*controller && others.size)
        epd_warn(watcher,
                 "the dump is read as that of the %s, but also fits the %s; name the panel with -p",
                 (*controller)->chip.name, epd_buffer_text(&others));
    epd_buffer_free(&others);
    epd_catalogue_free(&catalogue);
    return status;
}
