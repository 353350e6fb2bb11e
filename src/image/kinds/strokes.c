#include "strokes.h"

#include "image/dither/ink_likeness.h"
#include "shapes.h"

#include <limits.h>
#include <stdlib.h>

/* A letter may be fainter than a line, and more so on dark paper. */
static const float line_contrast = EPD_CLEAR_CONTRAST, letter_contrast = 46, dark_contrast = 34;
enum { DARK_PAPER = 0x60 };
/* In pixels: the tallest letter, and the side of a square that no thin line holds. A letter or a
 * word has one pen, whereas lines may cross others. */
enum { LETTER_SIDE = 64, WIDE_LINE = 5 };
/* In pixels: a shape with no hollow that is wider than this is no line. */
static const float widest_dash = 3.3F;
/* In a JPEG, a shape with less contrast than this is noise: one of a few pixels, and any other. */
static const float small_noise = 27, large_noise = 18;
enum { SMALL_SHAPE = 16 };

/* Specks are judged in the second round, when the letters are known. */
enum { ROUNDS = 2 };

/* A pen keeps its width, unlike a scrap of an area that other things have cut off. */
static bool has_bulge(const struct epd_shape *shape, float width)
{
    for (size_t i = 0; i < shape->count; i++)
        if ((float)epd_shape_square_at(shape, shape->spots[i]) > 1.6F * width + 2)
            return true;
    return false;
}

/* Lines may run into bars and other wide things, which do not count as thin for that. */
static void mark_wide_parts(const struct epd_shape *shape)
{
    for (size_t i = 0; i < shape->count; i++) {
        const struct epd_spot corner = shape->spots[i];
        if (epd_shape_square_at(shape, corner) < WIDE_LINE)
            continue;
        for (int y = corner.y - 2; y < corner.y + WIDE_LINE + 2; y++) {
            for (int x = corner.x - 2; x < corner.x + WIDE_LINE + 2; x++) {
                struct epd_mark *mark = &shape->marks[epd_bitmap_index(shape->bitmap, x, y)];
                mark->width = mark->width ? EPD_WIDE : 0;
            }
        }
    }
}

/* A shape with no hollow has the outline of its box. Most letters have a longer one. */
static bool is_plain(const struct epd_tally *tally)
{
    return tally->outline <= 2.1F * (float)(tally->box.width + tally->box.height);
}

static bool is_letter_sized(const struct epd_tally *tally)
{
    const struct epd_box box = tally->box;
    const int side = is_plain(tally) ? MAX(box.width, box.height) : MIN(box.width, box.height);
    return (float)side <= MIN(LETTER_SIDE, 20 * tally->width + 8);
}

/* The nearest letter in this pen, or NULL. */
static const struct epd_mark *find_stem(const struct epd_shape *shape, struct epd_box box,
                                        struct epd_rgb pen, float width)
{
    const int reach = 3 * (int)width + 6;
    const struct epd_mark *stem = NULL;
    int least = INT_MAX;
    for (int y = box.top - reach; y < box.top + box.height + reach; y++) {
        for (int x = box.left - reach; x < box.left + box.width + reach; x++) {
            const struct epd_mark *mark = &shape->marks[epd_bitmap_index(shape->bitmap, x, y)];
            const struct epd_rgb paper = shape->papers->list[mark->paper].color;
            const int distance =
                abs(x - box.left - box.width / 2) + abs(y - box.top - box.height / 2);
            if (distance < least && mark->stroke & EPD_STROKE_LETTER &&
                width <= 1.5F + (float)mark->width / 6 &&
                epd_pens_agree(epd_shape_pen(shape, mark), epd_shift_between(paper, pen))) {
                least = distance;
                stem = mark;
            }
        }
    }
    return stem;
}

/* Wide or faint letters must be even and stand quite alone, or they are as likely scraps of
 * something else. */
static bool is_clear(const struct epd_shape *shape, const struct epd_tally *tally, bool is_letter)
{
    const bool is_doubtful = is_letter && (tally->width > 3 || tally->contrast < line_contrast);
    const float part = is_doubtful ? 0.03F : 0.17F;
    return tally->at_border < part * tally->drawn && tally->touching < part * tally->outline &&
           !(is_doubtful && tally->spread > tally->contrast / 7) &&
           !(is_letter && has_bulge(shape, tally->width));
}

/* A dot, a bar, or a part of an icon: it is too short for its width, or too wide for a line. */
static bool is_speck(const struct epd_tally *tally)
{
    const float squares = tally->drawn / (tally->width * tally->width);
    if (tally->width <= 2 || !is_plain(tally))
        return squares < 3;
    /* A black or white bar may belong to a code, which needs its rim. */
    const bool is_ink = MIN(epd_ink_misfit(EPD_INK_BLACK, tally->pen),
                            epd_ink_misfit(EPD_INK_WHITE, tally->pen)) <= 1;
    const float length = hypotf((float)tally->box.width, (float)tally->box.height);
    return is_ink ? squares < 5 : squares < 7 || tally->drawn > widest_dash * length;
}

/* A speck beside a letter is drawn like that letter, as the dot of an i must be. Any other
 * counts as wide, and gets no rim. */
static void judge(const struct epd_shape *shape, const struct epd_tally *tally)
{
    const bool is_letter = is_letter_sized(tally);
    const bool is_on_dark = epd_luma_of(tally->paper) < DARK_PAPER;
    const float needed = !is_letter ? line_contrast : is_on_dark ? dark_contrast : letter_contrast;
    if (tally->width > EPD_PAPER_SIDE || tally->contrast < needed ||
        2 * tally->in_photo > tally->drawn)
        return;
    /* Thin bars that stand close together change the tone as much as one wide bar does. */
    const float crowding = epd_shape_crowding(shape, tally);
    const float width = MAX(tally->width, crowding * crowding / EPD_CROWD_SIDE);
    const bool is_bare = tally->at_border > 0.9F * tally->drawn ||
                         (!is_letter && crowding > 2 * tally->width + 0.5F);
    struct epd_mark model = { .pen = tally->pen, .width = (uint8_t)ceilf(10 * width) };
    model.stroke = (is_letter ? EPD_STROKE_LETTER : 0) |
                   (is_clear(shape, tally, is_letter) ? EPD_STROKE_CLEAR : 0) |
                   (is_bare ? EPD_STROKE_BARE : 0);
    if (is_speck(tally)) {
        const struct epd_mark *stem =
            is_letter ? find_stem(shape, tally->box, tally->pen, tally->width) : NULL;
        model = stem ? *stem
                     : (struct epd_mark){ .pen = tally->pen,
                                          .width = EPD_WIDE,
                                          .stroke = EPD_STROKE_BARE };
    }
    for (size_t i = 0; i < shape->count; i++) {
        struct epd_mark *mark = epd_shape_mark(shape, shape->spots[i]);
        if (is_letter)
            mark->pen = model.pen;
        else if (epd_shift_length(epd_shape_pen(shape, mark)) < line_contrast)
            continue;
        mark->width = model.width;
        mark->stroke = model.stroke;
    }
    if (!is_letter)
        mark_wide_parts(shape);
}

static void visit(struct epd_shape *shape, struct epd_spot seed)
{
    const struct epd_tally tally = epd_shape_gather(shape, seed);
    const bool is_noise = shape->bitmap->is_noisy && tally.width <= EPD_PAPER_SIDE &&
                          tally.contrast < (tally.drawn <= SMALL_SHAPE ? small_noise : large_noise);
    const bool must_wait = shape->round == 1 && is_speck(&tally);
    for (size_t i = 0; (is_noise || !must_wait) && i < shape->count; i++) {
        struct epd_mark *mark = epd_shape_mark(shape, shape->spots[i]);
        mark->round = ROUNDS;
        mark->kind = is_noise ? EPD_MARK_PAPER : mark->kind;
    }
    if (!must_wait)
        judge(shape, &tally);
}

enum epd_status epd_strokes_find(struct epd_mark *marks, const struct epd_bitmap *bitmap,
                                 const struct epd_papers *papers, struct epd_error *err)
{
    struct epd_shape shape = { .bitmap = bitmap,
                               .papers = papers,
                               .marks = marks,
                               .spots = calloc(epd_bitmap_size(bitmap), sizeof *shape.spots) };
    if (!shape.spots)
        return epd_fail_memory(err);
    for (shape.round = 1; shape.round <= ROUNDS; shape.round++) {
        for (struct epd_spot seed = { 0, 0 }; seed.y < bitmap->height; seed.y++) {
            for (seed.x = 0; seed.x < bitmap->width; seed.x++) {
                const struct epd_mark *mark = epd_shape_mark(&shape, seed);
                if (mark->kind == EPD_MARK_DRAWN && mark->round < shape.round)
                    visit(&shape, seed);
            }
        }
    }
    free(shape.spots);
    return EPD_OK;
}
