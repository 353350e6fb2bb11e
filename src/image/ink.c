#include "epd/frame.h"

#include "epd/text.h"

#include <strings.h>

static const struct {
    const char *name, *other_spelling;
    struct epd_rgb nominal;
} inks[EPD_INK_COUNT] = {
    [EPD_INK_BLACK] = { "black", NULL, { 0x00, 0x00, 0x00 } },
    [EPD_INK_WHITE] = { "white", NULL, { 0xff, 0xff, 0xff } },
    [EPD_INK_RED] = { "red", NULL, { 0xff, 0x00, 0x00 } },
    [EPD_INK_YELLOW] = { "yellow", NULL, { 0xff, 0xff, 0x00 } },
    [EPD_INK_GREEN] = { "green", NULL, { 0x00, 0xff, 0x00 } },
    [EPD_INK_BLUE] = { "blue", NULL, { 0x00, 0x00, 0xff } },
    [EPD_INK_ORANGE] = { "orange", NULL, { 0xff, 0x80, 0x00 } },
    [EPD_INK_DARK_GRAY] = { "dark-gray", "dark-grey", { 0x55, 0x55, 0x55 } },
    [EPD_INK_LIGHT_GRAY] = { "light-gray", "light-grey", { 0xaa, 0xaa, 0xaa } },
};

const char *epd_ink_name(enum epd_ink ink)
{
    return inks[ink].name;
}

bool epd_ink_find(const char *name, enum epd_ink *ink)
{
    for (enum epd_ink each = 0; each < EPD_INK_COUNT; each++) {
        const char *other = inks[each].other_spelling;
        if (strcasecmp(name, inks[each].name) == 0 || (other && strcasecmp(name, other) == 0)) {
            *ink = each;
            return true;
        }
    }
    return false;
}

struct epd_rgb epd_ink_nominal(enum epd_ink ink)
{
    return inks[ink].nominal;
}

bool epd_ink_is_gray(enum epd_ink ink)
{
    const struct epd_rgb color = inks[ink].nominal;
    return color.r == color.g && color.g == color.b;
}

bool epd_palette_has(const struct epd_palette *palette, enum epd_ink ink)
{
    for (size_t i = 0; i < palette->count; i++)
        if (palette->inks[i] == ink)
            return true;
    return false;
}

void epd_palette_describe(const struct epd_palette *palette, struct epd_buffer *out)
{
    for (size_t i = 0; i < palette->count; i++)
        epd_buffer_printf(out, "%s%s", i ? ", " : "", epd_ink_name(palette->inks[i]));
}

bool epd_parse_rgb(const char *text, struct epd_rgb *color)
{
    struct epd_buffer bytes = { 0 };
    const bool is_color = epd_parse_bytes(text, &bytes, NULL) == EPD_OK && bytes.size == 3;
    if (is_color)
        *color = (struct epd_rgb){ bytes.bytes[0], bytes.bytes[1], bytes.bytes[2] };
    epd_buffer_free(&bytes);
    return is_color;
}
