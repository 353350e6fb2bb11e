/* Test patterns, drawn in the panel's native orientation. */
#include "epd/image.h"

#include "boxes_and_letters.h"

#include <stdio.h>
#include <string.h>
#include <sys/param.h>

/* One byte of a one-bit plane, so that a slip by less than a byte breaks the rhythm. */
enum { CELL = 8 };

static void draw_checker(struct epd_frame *frame, const struct epd_palette *palette)
{
    (void)palette;
    for (int y = 0; y < (int)frame->height; y += CELL)
        for (int x = y / CELL % 2 * CELL; x < (int)frame->width; x += 2 * CELL)
            epd_draw_box(frame, x, y, CELL, CELL, EPD_INK_BLACK);
}

static void draw_hbars(struct epd_frame *frame, const struct epd_palette *palette)
{
    (void)palette;
    for (int y = 0; y < (int)frame->height; y += 2 * CELL)
        epd_draw_box(frame, 0, y, (int)frame->width, CELL, EPD_INK_BLACK);
}

static void draw_vbars(struct epd_frame *frame, const struct epd_palette *palette)
{
    (void)palette;
    for (int x = 0; x < (int)frame->width; x += 2 * CELL)
        epd_draw_box(frame, x, 0, CELL, (int)frame->height, EPD_INK_BLACK);
}

static void draw_hhalves(struct epd_frame *frame, const struct epd_palette *palette)
{
    (void)palette;
    epd_draw_box(frame, 0, 0, (int)frame->width, (int)frame->height / 2, EPD_INK_BLACK);
}

static void draw_vhalves(struct epd_frame *frame, const struct epd_palette *palette)
{
    (void)palette;
    epd_draw_box(frame, 0, 0, (int)frame->width / 2, (int)frame->height, EPD_INK_BLACK);
}

enum { LONG_TICK = 8, LABEL_INSET = LONG_TICK + 2, LABEL_STEP = 50 };

/* Measured from the edge, the frame's own pixel included. */
static int tick_length(int position)
{
    return position % LABEL_STEP == 0 ? LONG_TICK : position % 10 == 0 ? 6 : 3;
}

static void draw_rulers(struct epd_frame *frame)
{
    const int width = (int)frame->width, height = (int)frame->height;
    for (int at = 0; at < MAX(width, height); at += 5) {
        const int length = tick_length(at);
        epd_draw_box(frame, at, 0, 1, length, EPD_INK_BLACK);
        epd_draw_box(frame, at, height - length, 1, length, EPD_INK_BLACK);
        epd_draw_box(frame, 0, at, length, 1, EPD_INK_BLACK);
        epd_draw_box(frame, width - length, at, length, 1, EPD_INK_BLACK);
    }
    for (int at = LABEL_STEP; at < MAX(width, height); at += LABEL_STEP) {
        char label[16];
        snprintf(label, sizeof label, "%d", at);
        const int half = epd_draw_text_width(1, label) / 2;
        if (at + half < width - LONG_TICK)
            epd_draw_text(frame, at - half, LABEL_INSET, 1, label, EPD_INK_BLACK);
        if (at + EPD_GLYPH_SIDE < height - LONG_TICK)
            epd_draw_text(frame, LABEL_INSET, at - EPD_GLYPH_SIDE / 2, 1, label, EPD_INK_BLACK);
    }
}

static void draw_edges(struct epd_frame *frame, const struct epd_palette *palette)
{
    (void)palette;
    const int width = (int)frame->width, height = (int)frame->height;
    epd_draw_box(frame, 0, 0, width, height, EPD_INK_BLACK);
    epd_draw_box(frame, 1, 1, width - 2, height - 2, EPD_INK_WHITE);
    draw_rulers(frame);

    /* An F reads correctly in only one of the eight ways to turn and mirror it. */
    const int stroke = 4;
    epd_draw_box(frame, LABEL_INSET, LABEL_INSET, stroke, 6 * stroke, EPD_INK_BLACK);
    epd_draw_box(frame, LABEL_INSET, LABEL_INSET, 4 * stroke, stroke, EPD_INK_BLACK);
    epd_draw_box(frame, LABEL_INSET, LABEL_INSET + 5 * stroke / 2, 3 * stroke, stroke,
                 EPD_INK_BLACK);

    char size[32];
    snprintf(size, sizeof size, "%dx%d", width, height);
    const int scale = MAX(1, MIN(width / 2 / epd_draw_text_width(1, size), height / 25));
    epd_draw_text(frame, (width - epd_draw_text_width(scale, size)) / 2,
                  (height - EPD_GLYPH_SIDE * scale) / 2, scale, size, EPD_INK_BLACK);
}

static void draw_inks(struct epd_frame *frame, const struct epd_palette *palette)
{
    const int width = (int)frame->width, height = (int)frame->height, count = (int)palette->count;
    int widest = 1;
    for (int i = 0; i < count; i++)
        widest = MAX(widest, epd_draw_text_width(1, epd_ink_name(palette->inks[i])));
    for (int i = 0; i < count; i++) {
        const enum epd_ink ink = palette->inks[i];
        const int top = height * i / count, bar = height * (i + 1) / count - top;
        const int scale = MAX(1, MIN(width * 3 / 4 / widest, height / count / 3 / EPD_GLYPH_SIDE));
        const bool is_dark = epd_ink_nominal(ink).g < 0x80;
        epd_draw_box(frame, 0, top, width, bar, ink);
        epd_draw_text(frame, (width - epd_draw_text_width(scale, epd_ink_name(ink))) / 2,
                      top + (bar - EPD_GLYPH_SIDE * scale) / 2, scale, epd_ink_name(ink),
                      is_dark ? EPD_INK_WHITE : EPD_INK_BLACK);
    }
}

/* Darkest first. Returns their number. */
static int list_grays(const struct epd_palette *palette, enum epd_ink *grays)
{
    int count = 0;
    grays[count++] = EPD_INK_BLACK;
    for (enum epd_ink ink = EPD_INK_DARK_GRAY; ink <= EPD_INK_LIGHT_GRAY; ink++)
        if (epd_palette_has(palette, ink))
            grays[count++] = ink;
    grays[count++] = EPD_INK_WHITE;
    return count;
}

/* On the left the solid greys, and on the right even steps mixed from the two nearest of them. */
static void draw_grays(struct epd_frame *frame, const struct epd_palette *palette)
{
    enum { STEPS = 16, TILE = 4 };
    static const int ranks[TILE][TILE] = {
        { 0, 8, 2, 10 }, { 12, 4, 14, 6 }, { 3, 11, 1, 9 }, { 15, 7, 13, 5 }
    };
    enum epd_ink grays[EPD_INK_COUNT];
    const int width = (int)frame->width, height = (int)frame->height;
    const int count = list_grays(palette, grays);
    for (int y = 0; y < height; y++) {
        const int place = y * STEPS / height * (count - 1);
        const int darker = place / (STEPS - 1), share = place % (STEPS - 1);
        epd_draw_box(frame, 0, y, width / 2, 1, grays[y * count / height]);
        for (int x = width / 2; x < width; x++) {
            const bool is_lighter = ranks[y % TILE][x % TILE] * (STEPS - 1) < share * TILE * TILE;
            epd_draw_box(frame, x, y, 1, 1, grays[darker + is_lighter]);
        }
    }
}

const char *const epd_pattern_names[] = { "checker", "edges",   "inks",    "grays", "hbars",
                                          "vbars",   "hhalves", "vhalves", NULL };

static void (*const painters[])(struct epd_frame *frame, const struct epd_palette *palette) = {
    draw_checker, draw_edges, draw_inks,    draw_grays,
    draw_hbars,   draw_vbars, draw_hhalves, draw_vhalves,
};
_Static_assert(EPD_COUNT(painters) + 1 == EPD_COUNT(epd_pattern_names), "one painter a name");

enum epd_status epd_pattern_draw(const char *name, const struct epd_layout *layout,
                                 struct epd_frame *frame, struct epd_error *err)
{
    for (size_t i = 0; i < EPD_COUNT(painters); i++) {
        if (strcmp(name, epd_pattern_names[i]) == 0) {
            EPD_TRY(epd_frame_create(frame, layout->width, layout->height, EPD_INK_WHITE, err));
            painters[i](frame, &layout->palette);
            return EPD_OK;
        }
    }
    return epd_fail(err, EPD_ERR_INPUT,
                    "there is no pattern '%s'; \"epdctl help pattern\" lists them", name);
}
