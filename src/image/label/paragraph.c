#include "paragraph.h"

#include "epd/escape.h"
#include "epd/text.h"

#include <pango/pangoft2.h>
#include <stdlib.h>
#include <string.h>

/* Shares of the font's size. Every row gets this room, so that "ace" is spaced like "Ag". */
enum { ASCENT_PERCENT = 74, DESCENT_PERCENT = 16 };
enum { TRIAL_SIZE_PX = 16 };

static enum epd_status check_characters(const char *text, struct epd_error *err)
{
    if (!epd_is_utf8(text))
        return epd_fail(err, EPD_ERR_INPUT, "the text is not UTF-8; convert it with iconv");
    for (const char *at = text; *at; at = g_utf8_next_char(at))
        if (epd_is_control(at) && *at != '\n' && *at != '\r')
            return epd_fail(err, EPD_ERR_INPUT,
                            "the text has the control character U+%04X; take it out",
                            g_utf8_get_char(at));
    return EPD_OK;
}

/* The length of a variation selector, a skin tone or a joined sign of gender, or 0. Each changes
 * the emoji before it, but a plain font would draw it as a symbol of its own. */
static size_t measure_modifier(const char *text)
{
    static const char *const modifiers[] = {
        "\ufe0e",     "\ufe0f",     "\U0001f3fb",   "\U0001f3fc",   "\U0001f3fd",
        "\U0001f3fe", "\U0001f3ff", "\u200d\u2640", "\u200d\u2642",
    };
    for (size_t i = 0; i < EPD_COUNT(modifiers); i++)
        if (strncmp(text, modifiers[i], strlen(modifiers[i])) == 0)
            return strlen(modifiers[i]);
    return 0;
}

static void drop_emoji_modifiers(char *text)
{
    char *kept = text;
    for (const char *at = text; *at;) {
        const size_t length = at == text ? 0 : measure_modifier(at);
        at += length;
        if (!length)
            *kept++ = *at++;
    }
    *kept = '\0';
}

/* Pango swaps left and right for text that runs from right to left. */
static void set_alignment(PangoLayout *layout, enum epd_align align)
{
    const bool is_swapped = pango_layout_get_direction(layout, 0) == PANGO_DIRECTION_RTL;
    pango_layout_set_alignment(layout, align == EPD_ALIGN_CENTER ? PANGO_ALIGN_CENTER
                                       : (align == EPD_ALIGN_LEFT) != is_swapped
                                           ? PANGO_ALIGN_LEFT
                                           : PANGO_ALIGN_RIGHT);
}

/* The first character that would come out as an empty box, or 0. */
static gunichar find_missing_glyph(PangoLayout *layout)
{
    for (const GSList *row = pango_layout_get_lines_readonly(layout); row; row = row->next) {
        for (const GSList *run = ((PangoLayoutLine *)row->data)->runs; run; run = run->next) {
            const PangoGlyphString *glyphs = ((PangoGlyphItem *)run->data)->glyphs;
            for (int i = 0; i < glyphs->num_glyphs; i++)
                if (glyphs->glyphs[i].glyph & PANGO_GLYPH_UNKNOWN_FLAG)
                    return glyphs->glyphs[i].glyph & ~PANGO_GLYPH_UNKNOWN_FLAG;
        }
    }
    return 0;
}

enum epd_status epd_paragraph_open(struct epd_paragraph *paragraph, PangoContext *context,
                                   const PangoFontDescription *font, const char *text,
                                   enum epd_align align, struct epd_error *err)
{
    size_t length;
    const char *start = epd_text_trim(text, &length);
    g_autofree char *trimmed = g_strdelimit(g_strndup(start, length), "\t", ' ');
    EPD_TRY(check_characters(trimmed, err));

    PangoLayout *layout = paragraph->layout = pango_layout_new(context);
    paragraph->measured = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    paragraph->font = pango_font_description_copy(font);
    drop_emoji_modifiers(trimmed);
    pango_layout_set_text(layout, trimmed, -1);
    set_alignment(layout, align);
    /* A hyphen would become part of a serial number. */
    PangoAttrList *attributes = pango_attr_list_new();
    pango_attr_list_insert(attributes, pango_attr_insert_hyphens_new(FALSE));
    pango_layout_set_attributes(layout, attributes);
    pango_attr_list_unref(attributes);

    epd_paragraph_set(paragraph, (struct epd_text_style){ TRIAL_SIZE_PX, EPD_WRAP_NEVER }, 0);
    const gunichar missing = find_missing_glyph(layout);
    if (missing)
        return epd_fail(err, EPD_ERR_INPUT,
                        "no installed font has the character U+%04X; install one that does, such "
                        "as fonts-noto-core, fonts-noto-cjk or fonts-symbola",
                        missing);
    return EPD_OK;
}

void epd_paragraph_close(struct epd_paragraph *paragraph)
{
    g_clear_pointer(&paragraph->measured, g_hash_table_destroy);
    g_clear_object(&paragraph->layout);
    g_clear_pointer(&paragraph->font, pango_font_description_free);
}

static int last_baseline(PangoLayout *layout)
{
    PangoLayoutIter *row = pango_layout_get_iter(layout);
    while (pango_layout_iter_next_line(row))
        continue;
    const int baseline = pango_layout_iter_get_baseline(row);
    pango_layout_iter_free(row);
    return PANGO_PIXELS(baseline);
}

void epd_paragraph_set(struct epd_paragraph *paragraph, struct epd_text_style style, int width)
{
    PangoLayout *layout = paragraph->layout;
    pango_font_description_set_absolute_size(paragraph->font, style.size_px * PANGO_SCALE);
    pango_layout_set_font_description(layout, paragraph->font);
    pango_layout_set_width(layout, style.wrap == EPD_WRAP_NEVER ? -1 : width * PANGO_SCALE);
    pango_layout_set_wrap(layout,
                          style.wrap == EPD_WRAP_ANYWHERE ? PANGO_WRAP_WORD_CHAR : PANGO_WRAP_WORD);

    PangoRectangle ink;
    pango_layout_get_pixel_extents(layout, &ink, NULL);
    int top =
        PANGO_PIXELS(pango_layout_get_baseline(layout)) - style.size_px * ASCENT_PERCENT / 100;
    int bottom = last_baseline(layout) + style.size_px * DESCENT_PERCENT / 100;
    if (ink.height) {
        top = MIN(top, ink.y);
        bottom = MAX(bottom, ink.y + ink.height);
    }
    /* Rounding for one bit may put a dot just outside the outline's box. */
    paragraph->extent = (struct epd_box){ ink.x - 1, top - 1, ink.width + 2, bottom - top + 2 };
    paragraph->rows = pango_layout_get_line_count(layout);
}

struct epd_box epd_paragraph_measure(struct epd_paragraph *paragraph, struct epd_text_style style,
                                     int width)
{
    struct measure {
        int64_t key;
        struct epd_box extent;
    } wanted = { .key = ((int64_t)width << 16 | style.size_px) * EPD_WRAP_COUNT + style.wrap };
    const struct measure *known = g_hash_table_lookup(paragraph->measured, &wanted);
    if (known)
        return known->extent;
    epd_paragraph_set(paragraph, style, width);
    wanted.extent = paragraph->extent;
    g_hash_table_add(paragraph->measured, g_memdup2(&wanted, sizeof wanted));
    return wanted.extent;
}

enum epd_status epd_paragraph_draw(const struct epd_paragraph *paragraph, struct epd_box box,
                                   enum epd_ink ink, struct epd_frame *frame, struct epd_error *err)
{
    FT_Bitmap bitmap = { .rows = (unsigned)box.height,
                         .width = (unsigned)box.width,
                         .pitch = box.width,
                         .buffer = calloc((size_t)box.height, (size_t)box.width),
                         .num_grays = 256,
                         .pixel_mode = FT_PIXEL_MODE_GRAY };
    if (!bitmap.buffer)
        return epd_fail_memory(err);
    pango_ft2_render_layout(&bitmap, paragraph->layout, -paragraph->extent.x, -paragraph->extent.y);
    for (size_t y = 0; y < bitmap.rows; y++) {
        uint8_t *row = frame->inks + ((size_t)box.y + y) * frame->width + box.x;
        for (size_t x = 0; x < bitmap.width; x++)
            if (bitmap.buffer[y * bitmap.width + x] >= 128)
                row[x] = (uint8_t)ink;
    }
    free(bitmap.buffer);
    return EPD_OK;
}
