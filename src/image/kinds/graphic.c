#include "graphic.h"

#include "image/dither/ink_likeness.h"
#include "pens.h"
#include "photos.h"
#include "rims.h"
#include "strokes.h"

#include <stdlib.h>

/* Paper is near an ink if dithering would give it this share of that ink; --kind graphic asks for
 * less. The last is enough for a colour that stands for the ink, and for a bar full of text. */
static const float near_share = 0.88F, bold_share = 0.82F, most_share = 0.68F;
/* Changes in tone: from this, two inks stand out from each other; up to that, a line gets a rim. */
static const float least_ink_contrast = 0.45F, like_paper = 0.56F;
/* A bar is full of text that covers this part of it. */
enum { CROWDED_DIVISOR = 25 };
/* sRGB values: the most tint of a grey, what tells two whites apart, and a light paper. */
enum { NEUTRAL = 8, WHITER = 4, LIGHT_PAPER = 0x90 };
/* The most chroma that white text has, beyond what it takes from its paper. */
static const float white_tint = 7;
enum { NO_INK = EPD_INK_COUNT };

/* How a paper is drawn. */
struct fill {
    struct epd_mix mix;
    struct epd_light light;
    struct epd_rim rims[EPD_INK_COUNT]; /* around a stroke in each ink */
    size_t light_text;                  /* in pixels */
};

struct drawing {
    const struct epd_bitmap *bitmap;
    struct epd_papers *papers;
    const struct epd_palette *palette;
    struct epd_mixer mixer;
    struct epd_mark *marks; /* for each pixel */
    uint8_t *inks;          /* for each pixel: that of its stroke, or NO_INK */
    struct epd_rim *rims;   /* for each pixel */
    struct fill *fills;     /* for each paper */
    bool is_bold;
};

static bool is_tinted(struct epd_rgb color)
{
    return MAX(color.r, MAX(color.g, color.b)) - MIN(color.r, MIN(color.g, color.b)) > NEUTRAL;
}

static bool stand_apart(const struct drawing *drawing, enum epd_ink a, enum epd_ink b)
{
    const struct epd_mix mix = epd_mix_only(a);
    return MIN(epd_glass_change(&drawing->mixer, &mix, b), epd_nominal_change(&mix, b)) >=
           least_ink_contrast;
}

/* Rule 3: the paper's commonest ink that the pen stands out from, or else black or white. */
static struct epd_rim choose_rim(const struct drawing *drawing, const struct epd_mix *paper,
                                 enum epd_ink pen)
{
    if (paper->count == 1)
        return (struct epd_rim){ .ink = paper->inks[0] };
    const bool is_dark = drawing->mixer.shades[pen].y > 0.5F ||
                         (!epd_ink_is_gray(pen) && epd_mix_share(paper, EPD_INK_BLACK) > 0.5F);
    enum epd_ink best = is_dark ? EPD_INK_BLACK : EPD_INK_WHITE;
    for (size_t i = 0; i < paper->count; i++)
        if (stand_apart(drawing, pen, paper->inks[i]) &&
            paper->shares[i] > epd_mix_share(paper, best))
            best = paper->inks[i];
    const float change =
        MAX(epd_glass_change(&drawing->mixer, paper, best), epd_nominal_change(paper, best));
    return (struct epd_rim){ .ink = (uint8_t)best, .change = (uint8_t)(255 * change) };
}

/* Rule 1. Cream is paper-white only if nothing is whiter, or a map's streets would vanish. */
static bool is_near_ink(const struct drawing *drawing, size_t number, enum epd_ink ink,
                        float whitest)
{
    const struct epd_paper *paper = &drawing->papers->list[number];
    const struct fill *fill = &drawing->fills[number];
    const float share = epd_mix_share(&fill->mix, ink);
    const float usual = drawing->is_bold ? bold_share : near_share;
    if (ink == EPD_INK_WHITE)
        return (epd_luma_of(paper->color) >= whitest - WHITER && share >= bold_share) ||
               (!is_tinted(paper->color) && epd_mix_tone(&drawing->mixer, &fill->mix) >= usual);
    const bool is_crowded = (ink == EPD_INK_BLACK || ink == EPD_INK_DARK_GRAY) &&
                            fill->light_text * CROWDED_DIVISOR >= paper->size;
    const bool is_meant = epd_ink_misfit(ink, paper->color) <= 1;
    if (is_crowded || (is_meant && !epd_ink_is_gray(ink)))
        return share >= most_share;
    return share >= usual && (is_meant || ink != EPD_INK_BLACK);
}

static void choose_fills(const struct drawing *drawing)
{
    const struct epd_papers *papers = drawing->papers;
    for (size_t i = 0; i < epd_bitmap_size(drawing->bitmap); i++) {
        const struct epd_mark *mark = &drawing->marks[i];
        drawing->fills[mark->paper].light_text +=
            mark->kind == EPD_MARK_DRAWN &&
            mark->stroke == (EPD_STROKE_CLEAR | EPD_STROKE_LETTER) &&
            epd_luma_of(mark->pen) > epd_luma_of(papers->list[mark->paper].color);
    }
    float whitest = 0;
    for (size_t i = 1; i < papers->count; i++)
        whitest = MAX(whitest, epd_luma_of(papers->list[i].color));
    for (size_t i = 0; i < papers->count; i++) {
        struct fill *fill = &drawing->fills[i];
        fill->mix = epd_mixer_mix_color(&drawing->mixer, papers->list[i].color);
        fill->light = epd_light_of(papers->list[i].color);
        for (size_t k = 0; papers->list[i].is_flat && k < fill->mix.count; k++) {
            const enum epd_ink ink = fill->mix.inks[k];
            if (is_near_ink(drawing, i, ink, whitest)) {
                fill->mix = epd_mix_only(ink);
                fill->light = drawing->mixer.nominal[ink];
            }
        }
        for (size_t k = 0; k < drawing->palette->count; k++)
            fill->rims[drawing->palette->inks[k]] =
                choose_rim(drawing, &fill->mix, drawing->palette->inks[k]);
    }
}

/* Rule 2. */
static void choose_pens(const struct drawing *drawing)
{
    struct epd_pens pens = { .palette = drawing->palette, .mixer = &drawing->mixer };
    const struct epd_mark *last = NULL;
    uint8_t ink = NO_INK;
    for (size_t i = 0; i < epd_bitmap_size(drawing->bitmap); i++) {
        const struct epd_mark *mark = &drawing->marks[i];
        if (mark->width &&
            (!last || last->paper != mark->paper || last->width != mark->width ||
             last->stroke != mark->stroke || epd_largest_difference(last->pen, mark->pen))) {
            ink = (uint8_t)epd_pens_choose(&pens, mark, drawing->papers->list[mark->paper].color,
                                           &drawing->fills[mark->paper].mix);
            last = mark;
        }
        drawing->inks[i] = mark->width ? ink : NO_INK;
    }
}

static bool is_stroke(const struct drawing *drawing, size_t at)
{
    return drawing->inks[at] != NO_INK && drawing->marks[at].kind == EPD_MARK_DRAWN;
}

/* Small text, and any in a JPEG, takes on some of its paper's tint, but no other. */
static bool is_white_on(struct epd_rgb paper, struct epd_rgb pen)
{
    struct epd_shift its = epd_shift_of(paper.r, paper.g, paper.b);
    struct epd_shift own = epd_shift_of(pen.r, pen.g, pen.b);
    its.luma = own.luma = 0;
    const float taken = MAX(0, MIN(epd_shift_dot(own, its) / MAX(1, epd_shift_dot(its, its)), 1));
    return hypotf(own.blue - taken * its.blue, own.red - taken * its.red) <= white_tint;
}

static bool wants_rim(const struct drawing *drawing, size_t at)
{
    const struct epd_mark *mark = &drawing->marks[at];
    const struct epd_rgb paper = drawing->papers->list[mark->paper].color;
    const enum epd_ink pen = drawing->inks[at];
    /* White that touches other shapes is itself the rim of a map's label. */
    if (mark->stroke & EPD_STROKE_BARE ||
        (pen == EPD_INK_WHITE && !(mark->stroke & EPD_STROKE_CLEAR)))
        return false;
    /* Only white text is worth darkening light paper for. Other pale shapes would become blots. */
    return drawing->mixer.shades[pen].y <= 0.5F || epd_luma_of(paper) < LIGHT_PAPER ||
           is_white_on(paper, mark->pen);
}

static void plan_rim(const struct drawing *drawing, int x, int y)
{
    const size_t own = epd_bitmap_index(drawing->bitmap, x, y);
    if (!is_stroke(drawing, own) || !wants_rim(drawing, own))
        return;
    const bool is_letter = drawing->marks[own].stroke & EPD_STROKE_LETTER;
    for (int down = -2; down <= 2; down++) {
        for (int across = -2; across <= 2; across++) {
            const size_t at = epd_bitmap_index(drawing->bitmap, x + across, y + down);
            const struct epd_mark *mark = &drawing->marks[at];
            const struct epd_rgb paper = drawing->papers->list[mark->paper].color;
            struct epd_rim rim = drawing->fills[mark->paper].rims[drawing->inks[own]];
            rim.ring = (uint8_t)(across * across + down * down);
            const bool is_in_reach =
                is_letter ? rim.ring <= EPD_LETTER_RING
                          : rim.ring <= EPD_LINE_RING && rim.change <= 255 * like_paper;
            if (is_in_reach && (!drawing->rims[at].ring || rim.ring < drawing->rims[at].ring) &&
                (mark->kind != EPD_MARK_DRAWN ||
                 epd_colors_within(mark->pen, paper, EPD_CLEAR_CONTRAST)))
                drawing->rims[at] = rim;
        }
    }
}

/* Grey inks can show the soft edge of a stroke as it is. */
static enum epd_ink blend_grays(const struct drawing *drawing, size_t at)
{
    const struct epd_mark *mark = &drawing->marks[at];
    const enum epd_ink pen = drawing->inks[at];
    const enum epd_ink rim = drawing->fills[mark->paper].rims[pen].ink;
    const int from = epd_ink_nominal(rim).g, to = epd_ink_nominal(pen).g;
    return drawing->mixer.grays[(from + (to - from) * mark->cover / 255 + 0x2a) / 0x55];
}

static void paint(const struct drawing *drawing, struct epd_light *pixels)
{
    const bool has_grays = drawing->mixer.gray_count == 4 && !drawing->mixer.color_count;
    for (size_t i = 0; i < epd_bitmap_size(drawing->bitmap); i++) {
        const struct epd_mark *mark = &drawing->marks[i];
        const bool has_pen = drawing->inks[i] != NO_INK;
        if (has_grays && has_pen)
            pixels[i] = drawing->mixer.nominal[blend_grays(drawing, i)];
        else if (is_stroke(drawing, i))
            pixels[i] = drawing->mixer.nominal[drawing->inks[i]];
        else if (drawing->rims[i].ring)
            pixels[i] = drawing->mixer.nominal[drawing->rims[i].ink];
        else if (has_pen ||
                 (mark->kind == EPD_MARK_PAPER && drawing->papers->list[mark->paper].is_flat))
            pixels[i] = drawing->fills[mark->paper].light;
    }
}

static enum epd_status redraw(const struct drawing *drawing, struct epd_light *pixels,
                              struct epd_error *err)
{
    if (!drawing->marks || !drawing->inks || !drawing->rims || !drawing->fills)
        return epd_fail_memory(err);
    epd_marks_find(drawing->marks, drawing->bitmap, drawing->papers);
    EPD_TRY(epd_photos_find(drawing->marks, drawing->bitmap, drawing->papers, err));
    EPD_TRY(epd_strokes_find(drawing->marks, drawing->bitmap, drawing->papers, err));
    choose_fills(drawing);
    choose_pens(drawing);
    for (int y = 0; y < drawing->bitmap->height; y++)
        for (int x = 0; x < drawing->bitmap->width; x++)
            plan_rim(drawing, x, y);
    EPD_TRY(epd_rims_trim(drawing->rims, drawing->bitmap, err));
    paint(drawing, pixels);
    return EPD_OK;
}

enum epd_status epd_graphic_redraw(struct epd_canvas *canvas, const struct epd_bitmap *bitmap,
                                   struct epd_papers *papers, const struct epd_palette *palette,
                                   const struct epd_picture_options *options, struct epd_error *err)
{
    struct drawing drawing = {
        .bitmap = bitmap,
        .papers = papers,
        .palette = palette,
        .marks = calloc(epd_bitmap_size(bitmap), sizeof *drawing.marks),
        .inks = calloc(epd_bitmap_size(bitmap), sizeof *drawing.inks),
        .rims = calloc(epd_bitmap_size(bitmap), sizeof *drawing.rims),
        .fills = calloc(papers->count, sizeof *drawing.fills),
        .is_bold = options->kind == EPD_KIND_GRAPHIC,
    };
    epd_mixer_init(&drawing.mixer, palette, options->tone);
    const enum epd_status status = redraw(&drawing, canvas->pixels, err);
    free(drawing.marks);
    free(drawing.inks);
    free(drawing.rims);
    free(drawing.fills);
    return status;
}
