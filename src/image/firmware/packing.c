#include "packing.h"

#include "epd/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

const char *const epd_packing_names[] = { "planes", "gfx", "waveshare", NULL };

#define SIGNATURE "Made by epdctl. The leftmost pixel of a byte is in its highest bits."
#define INK_BIT "Each ink has an array, whose rows are whole bytes. The bit for ink is "
#define ROW_BYTES " rows of "
#define CODES " bytes, with the pixel codes"
#define MIRROR "Mirrored axes:"

struct epd_layout epd_icon_layout(const struct epd_layout *panel, unsigned width, unsigned height)
{
    static const struct epd_layout black_and_white = {
        .palette = { .count = 2, .inks = { EPD_INK_BLACK, EPD_INK_WHITE } },
        .plane_count = 1,
        .planes = { { "bw", 1, { [EPD_INK_WHITE] = 1 }, 1 } },
    };
    struct epd_layout icon = panel ? *panel : black_and_white;
    icon.width = icon.ram_width = width;
    icon.height = height;
    return icon;
}

/* Waveshare's functions take the same pictures whatever the controller, and invert, widen or split
 * them on the way. Only for four inks and more do they take the controller's own codes. None of
 * them mirrors. */
struct epd_array_format epd_array_format_of(const struct epd_layout *panel,
                                            enum epd_packing packing)
{
    static const struct epd_plane grays = {
        "gray", 2, { [EPD_INK_DARK_GRAY] = 1, [EPD_INK_LIGHT_GRAY] = 2, [EPD_INK_WHITE] = 3 }, 3
    };
    struct epd_array_format format = { *panel, packing == EPD_PACKING_GFX };
    struct epd_layout *layout = &format.layout;
    if (packing == EPD_PACKING_PLANES)
        return format;
    layout->ram_width = layout->width;
    if (packing == EPD_PACKING_GFX)
        layout->mirror_x = layout->mirror_y = false;
    if (packing == EPD_PACKING_GFX || layout->palette.count <= 3) {
        layout->plane_count = 0;
    } else if (epd_palette_has(&layout->palette, EPD_INK_DARK_GRAY) && layout->palette.count == 4) {
        layout->plane_count = 1;
        layout->planes[0] = grays;
    }
    return format;
}

static void describe_plane(const struct epd_layout *layout, const struct epd_plane *plane,
                           size_t offset, struct epd_buffer *out)
{
    epd_buffer_printf(out, " * From byte %zu, plane ", offset);
    for (const char *letter = plane->name; *letter; letter++)
        epd_buffer_printf(out, "%c", isalnum((uint8_t)*letter) ? *letter : '-');
    epd_buffer_printf(out, ": %u" ROW_BYTES "%zu" CODES "\n *  ", layout->height,
                      epd_plane_row_bytes(layout, plane));
    for (size_t i = 0; i < layout->palette.count; i++) {
        const enum epd_ink ink = layout->palette.inks[i];
        epd_buffer_printf(out, " %s=", epd_ink_name(ink));
        for (unsigned bit = plane->bits; bit--;)
            epd_buffer_printf(out, "%d", plane->codes[ink] >> bit & 1);
    }
    epd_buffer_printf(out, "\n");
}

void epd_planes_describe(const struct epd_layout *layout, struct epd_buffer *out)
{
    for (size_t i = 0, offset = 0; i < layout->plane_count; i++) {
        describe_plane(layout, &layout->planes[i], offset, out);
        offset += epd_plane_row_bytes(layout, &layout->planes[i]) * layout->height;
    }
    epd_buffer_printf(out, " * " MIRROR "%s%s%s\n", layout->mirror_x ? " x" : "",
                      layout->mirror_y ? " y" : "",
                      layout->mirror_x || layout->mirror_y ? "" : " none");
}

void epd_array_format_describe(const struct epd_array_format *format, struct epd_buffer *out)
{
    const struct epd_layout *layout = &format->layout;
    epd_buffer_printf(out, SIGNATURE "\n");
    if (!layout->plane_count)
        epd_buffer_printf(out, " * " INK_BIT "%d.\n", format->ink_bit);
    epd_planes_describe(layout, out);
}

/* What follows `phrase` before `end`, or NULL. */
static const char *after(const char *text, const char *end, const char *phrase)
{
    const char *found = memmem(text, (size_t)(end - text), phrase, strlen(phrase));
    return found ? found + strlen(phrase) : NULL;
}

/* Each plane lists the same inks, as in "black=0 white=1". */
static bool parse_codes(const char *text, struct epd_palette *palette, struct epd_plane *plane)
{
    const char *cursor = text + strspn(text, " ");
    for (palette->count = 0;
         cursor[strcspn(cursor, " =")] == '=' && palette->count < EPD_INK_COUNT;) {
        enum epd_ink ink;
        if (!epd_ink_find(epd_word_key(&cursor).text, &ink))
            return false;
        const struct epd_word digits = epd_word_next(&cursor);
        const unsigned bits = (unsigned)strspn(digits.text, "01");
        if (!bits || 8 % bits || (plane->bits && bits != plane->bits))
            return false;
        plane->bits = bits;
        plane->codes[ink] = (uint8_t)(strtoul(digits.text, NULL, 2) & 0xff);
        palette->inks[palette->count++] = ink;
    }
    return palette->count;
}

static bool parse_comment(const char *text, struct epd_array_format *format)
{
    struct epd_layout *layout = &format->layout;
    const char *start = after(text, text + strlen(text), SIGNATURE);
    const char *end = start ? strstr(start, "*/") : NULL;
    if (!end)
        return false;
    /* Headers of the first release do not say. */
    const char *axes = after(start, end, MIRROR), *bit = after(start, end, INK_BIT);
    if (axes) {
        layout->mirror_x = after(axes, end, " x");
        layout->mirror_y = after(axes, end, " y");
    }
    format->ink_bit = bit && *bit == '1';
    layout->plane_count = 0;
    while ((start = after(start, end, ROW_BYTES)) && layout->plane_count < EPD_MAX_PLANES) {
        const unsigned long row_bytes = strtoul(start, NULL, 10);
        struct epd_plane *plane = &layout->planes[layout->plane_count++];
        *plane = (struct epd_plane){ 0 };
        start = after(start, end, CODES);
        if (!start || row_bytes > EPD_MAX_PICTURE_SIDE ||
            !parse_codes(start, &layout->palette, plane))
            return false;
        const unsigned pixels = (unsigned)row_bytes * 8 / plane->bits;
        if (layout->plane_count == 1 || pixels < layout->ram_width)
            layout->ram_width = pixels;
    }
    return bit || layout->plane_count;
}

/* Editors and formatters reflow comments. So blanks, line ends and the stars that begin lines
 * become single spaces, and so do bytes above ASCII, for pasted blanks. */
static void join_words(const char *text, struct epd_buffer *words)
{
    for (bool is_after_gap = true; *text; text++) {
        const bool is_gap = !isgraph((uint8_t)*text) || (*text == '*' && text[1] != '/');
        if (!is_gap || !is_after_gap)
            epd_buffer_append(words, is_gap ? " " : text, 1);
        is_after_gap = is_gap;
    }
}

bool epd_array_format_parse(const char *text, struct epd_array_format *format)
{
    struct epd_buffer words = { 0 };
    join_words(text, &words);
    const bool is_ours = parse_comment(epd_buffer_text(&words), format);
    epd_buffer_free(&words);
    return is_ours;
}
