#include "array_shape.h"

#include "epd/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_BITS = 4, IMAGE2LCD_BYTES = 6 };

struct inquiry {
    const struct epd_source *source;
    const struct epd_array *array;
    const struct epd_layout *panel;
    struct epd_array_shape *shape;
};

static bool is_side(int64_t pixels)
{
    return pixels > 0 && pixels <= EPD_MAX_PICTURE_SIDE;
}

/* Completes the shape, if the array has just the bytes for it. */
static bool fits(const struct inquiry *inquiry, int64_t width, int64_t height, unsigned bits)
{
    struct epd_array_shape *shape = inquiry->shape;
    struct epd_layout *layout = &shape->format.layout;
    if (!is_side(width) || !is_side(height))
        return false;
    shape->bits = bits;
    shape->line_bytes = ((size_t)(shape->by_columns ? height : width) * bits + 7) / 8;
    layout->width = (unsigned)width;
    layout->height = (unsigned)height;
    return shape->start + shape->line_bytes * (size_t)(shape->by_columns ? width : height) ==
           inquiry->array->bytes.size;
}

static bool fits_at_any_depth(const struct inquiry *inquiry, int64_t width, int64_t height)
{
    for (unsigned bits = 1; bits <= MOST_BITS; bits *= 2)
        if (fits(inquiry, width, height, bits))
            return true;
    return false;
}

static bool find_constant(const struct inquiry *inquiry, int length, const char *suffix,
                          int64_t *value)
{
    struct epd_word name;
    snprintf(name.text, sizeof name.text, "%.*s%s", length, inquiry->array->name, suffix);
    if (epd_source_constant(inquiry->source, name.text, value))
        return true;
    for (char *letter = name.text; *letter; letter++)
        *letter = (char)toupper((uint8_t)*letter);
    return epd_source_constant(inquiry->source, name.text, value);
}

/* For logo_bits these are logo_bits_width or logo_width, or the same in capitals. */
static bool find_size_constants(const struct inquiry *inquiry, int64_t *width, int64_t *height)
{
    static const char *const suffixes[][2] = { { "_width", "_height" },
                                               { "_image_width", "_image_height" },
                                               { "Width", "Height" } };
    const char *name = inquiry->array->name;
    for (int length = (int)strlen(name); length; length--)
        for (size_t i = 0; i < EPD_COUNT(suffixes) && strchr("_", name[length]); i++)
            if (find_constant(inquiry, length, suffixes[i][0], width) &&
                find_constant(inquiry, length, suffixes[i][1], height))
                return true;
    return false;
}

static bool is_our_header(const struct inquiry *inquiry)
{
    struct epd_array_format *format = &inquiry->shape->format;
    struct epd_layout *layout = &format->layout;
    int64_t width, height;
    if (!find_size_constants(inquiry, &width, &height))
        return false;
    if (width == inquiry->panel->width && height == inquiry->panel->height)
        *layout = *inquiry->panel;
    /* Headers may have been joined into one file; the nearest comment above is this array's. */
    const struct epd_array *described = inquiry->array;
    while (!epd_array_format_parse(described->preamble, format))
        if (described-- == inquiry->source->arrays)
            return false;
    inquiry->shape->is_ours = true;
    if (!layout->plane_count)
        return fits(inquiry, width, height, 1);
    layout->width = (unsigned)width;
    layout->height = (unsigned)height;
    return is_side(width) && is_side(height) && width <= layout->ram_width &&
           epd_layout_size(layout) == inquiry->array->bytes.size;
}

/* The header has the scan, the bits of a pixel, the width and the height. Takes the scan, and
 * returns false unless it and the bits are ones that we read. */
static bool take_image2lcd_scan(struct epd_array_shape *shape, const uint8_t *head)
{
    enum { LEFTWARDS = 0x80, UPWARDS = 0x40, LOW_FIRST = 0x20, COLUMNS = 1 };
    shape->format.layout.mirror_x = head[0] & LEFTWARDS;
    shape->format.layout.mirror_y = head[0] & UPWARDS;
    shape->low_bit_first = head[0] & LOW_FIRST;
    shape->by_columns = head[0] & COLUMNS;
    shape->is_from_tool = true;
    return (head[0] & 15) <= COLUMNS && head[1] && MOST_BITS % head[1] == 0;
}

static bool fits_image2lcd(const struct inquiry *inquiry, const uint8_t *head)
{
    enum { BIG_ENDIAN_SIZES = 0x10 };
    const int low = (head[0] & BIG_ENDIAN_SIZES) != 0, high = !low;
    return take_image2lcd_scan(inquiry->shape, head) &&
           fits(inquiry, head[2 + low] | head[2 + high] << 8, head[4 + low] | head[4 + high] << 8,
                head[1]);
}

/* Image2Lcd writes its six bytes as a comment after the brace, unless told to include them. */
static bool find_image2lcd_comment(const struct epd_array *array, uint8_t *head)
{
    const char *brace = strrchr(array->preamble, '{');
    const char *at = brace ? brace + 1 + strspn(brace + 1, " \t\n/*") : "";
    for (size_t i = 0; i < IMAGE2LCD_BYTES; i++) {
        char *end;
        head[i] = (uint8_t)strtoul(at, &end, 16);
        if (end != at + strlen("0X00") || *end != ',')
            return false;
        at = end + 1 + strspn(end + 1, " ");
    }
    return true;
}

static bool has_image2lcd_comment(const struct inquiry *inquiry)
{
    uint8_t head[IMAGE2LCD_BYTES];
    return find_image2lcd_comment(inquiry->array, head) && fits_image2lcd(inquiry, head);
}

static bool has_image2lcd_head(const struct inquiry *inquiry)
{
    const struct epd_buffer *bytes = &inquiry->array->bytes;
    inquiry->shape->start = IMAGE2LCD_BYTES;
    return bytes->size > IMAGE2LCD_BYTES && fits_image2lcd(inquiry, bytes->bytes);
}

/* XBM, and the icons of sketches: both are drawn where a bit is set. */
static bool has_size_constants(const struct inquiry *inquiry)
{
    const char *suffix = strrchr(inquiry->array->name, '_');
    inquiry->shape->low_bit_first = suffix && strcmp(suffix, "_bits") == 0;
    inquiry->shape->format.ink_bit = 1;
    int64_t width, height;
    return find_size_constants(inquiry, &width, &height) &&
           fits_at_any_depth(inquiry, width, height);
}

/* The last WIDTHxHEIGHT that fits: in image2cpp's comment, or in the array's name. */
static bool has_size_in_words(const struct inquiry *inquiry)
{
    const char *text = inquiry->array->preamble;
    for (const char *sign = text + strlen(text); sign > text; sign--) {
        if (*sign != 'x' || !isdigit((uint8_t)sign[1]))
            continue;
        const char *start = sign;
        while (start > text && isdigit((uint8_t)start[-1]))
            start--;
        if (fits_at_any_depth(inquiry, strtol(start, NULL, 10), strtol(sign + 1, NULL, 10)))
            return true;
    }
    return false;
}

/* Vendors paste new bytes under an old header. They keep the tool's settings, so its scan holds.
 * A line of the scan is a row of the panel, if that fits. */
static bool has_stale_image2lcd_comment(const struct inquiry *inquiry)
{
    uint8_t head[IMAGE2LCD_BYTES];
    if (!find_image2lcd_comment(inquiry->array, head) || !take_image2lcd_scan(inquiry->shape, head))
        return false;
    const unsigned sides[] = { inquiry->panel->width, inquiry->panel->height };
    const bool turn = inquiry->shape->by_columns;
    return fits(inquiry, sides[turn], sides[!turn], head[1]) ||
           fits(inquiry, sides[!turn], sides[turn], head[1]);
}

static bool has_panel_size(const struct inquiry *inquiry)
{
    const struct epd_layout *panel = inquiry->panel;
    struct epd_layout *layout = &inquiry->shape->format.layout;
    const bool has_colors =
        !epd_palette_has(&panel->palette, EPD_INK_DARK_GRAY) && panel->palette.count > 2;
    if (has_colors && epd_layout_size(panel) == inquiry->array->bytes.size) {
        *layout = *panel;
        return true;
    }
    if (!fits_at_any_depth(inquiry, panel->width, panel->height))
        return fits(inquiry, panel->height, panel->width, 1);
    layout->mirror_x = panel->mirror_x;
    layout->mirror_y = panel->mirror_y;
    return true;
}

/* For a panel with one plane of colour codes, an array of that depth holds those, not greys. */
static void adopt_panel_codes(const struct epd_layout *panel, struct epd_array_shape *shape)
{
    struct epd_layout *layout = &shape->format.layout;
    if (layout->plane_count || panel->plane_count != 1 || shape->bits == 1 ||
        shape->bits != panel->planes[0].bits)
        return;
    layout->palette = panel->palette;
    layout->plane_count = 1;
    layout->planes[0] = panel->planes[0];
    layout->ram_width = shape->by_columns ? layout->height : layout->width;
}

enum epd_status epd_array_find_shape(const struct epd_source *source, const struct epd_array *array,
                                     const struct epd_layout *panel, struct epd_array_shape *shape,
                                     struct epd_error *err)
{
    static bool (*const clues[])(const struct inquiry *) = {
        is_our_header,     has_image2lcd_comment,       has_image2lcd_head, has_size_constants,
        has_size_in_words, has_stale_image2lcd_comment, has_panel_size,
    };
    EPD_TRY(epd_array_check(array, err));
    uint8_t head[IMAGE2LCD_BYTES];
    const bool has_comment = find_image2lcd_comment(array, head);
    if (has_comment && (head[0] & 2 || head[1] > MOST_BITS))
        return epd_fail(err, EPD_ERR_INPUT,
                        "epdctl does not read the Image2Lcd settings of %s; export it with a "
                        "horizontal or vertical scan, in 2, 4 or 16 greys",
                        array->name);
    for (size_t i = 0; i < EPD_COUNT(clues); i++) {
        *shape = (struct epd_array_shape){ 0 };
        if (clues[i](&(struct inquiry){ source, array, panel, shape })) {
            adopt_panel_codes(panel, shape);
            shape->has_stale_header = has_comment && clues[i] != has_image2lcd_comment;
            const char *brace = strrchr(array->preamble, '{');
            shape->has_unstated_scan = brace && strstr(brace, " picture*/");
            shape->is_from_tool |= has_comment || shape->has_unstated_scan;
            return EPD_OK;
        }
    }
    return epd_fail(err, EPD_ERR_INPUT,
                    "the %zu bytes of %s fit no size that the file states, nor %ux%u; check that "
                    "it is whole, and put its size in a comment above it, as in /* 64x32 */",
                    array->bytes.size, array->name, panel->width, panel->height);
}
