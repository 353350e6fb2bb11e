#include "graphic.h"

#include "image/dither/ink_likeness.h"
#include "pens.h"
#include "photos.h"
#include "strokes.h"

#include <stdlib.h>

/* Paper is near an ink if dithering would give it this share of that ink; --kind graphic asks for
 * less. The last is enough for a colour that stands for the ink, and for a bar full of text. */
static const float near_share = 0.88F, bold_share = 0.82F, most_share = 0.68F;
/* Changes in tone: from this, two inks stand out from each other; up to that, a rim may be wide. */
static const float least_ink_contrast = 0.45F, like_paper = 0.56F;
/* A bar is full of text that covers this part of it. */
enum { CROWDED_DIVISOR = 25 };
/* sRGB values: the most tint of a grey, and what tells two whites apart. */
enum { NEUTRAL = 8, WHITER = 4 };
enum { NO_INK = EPD_INK_COUNT };

/* How a paper is drawn. */
struct fill {
    struct epd_mix mix;
    struct epd_light light;
    struct rim {
        uint8_t ink;
        bool is_like_paper;
    } rims[EPD_INK_COUNT]; /* around a stroke in each ink */
    size_t light_text;     /* in pixels */
};

struct drawing {
    const struct epd_bitmap *bitmap;
    struct epd_papers *papers;
    const struct epd_palette *palette;
    struct epd_mixer mixer;
    struct epd_mark *marks; /* for each pixel */
    uint8_t *inks;          /* for each pixel: that of its stroke, or NO_INK */
    struct fill *fills;     /* for each paper */
    bool is_bold;
};

static bool is_tinted(struct epd_rgb color)
{
    return MAX(color.r, MAX(color.g, color.b)) - MIN(color.r, MIN(color.g, color.b)) > NEUTRAL;
}

/* How much the tone changes from the mix to the ink: on the glass, or in a preview's nominal
 * colours. */
static float glass_change(const struct drawing *drawing, const struct epd_mix *mix,
                          enum epd_ink ink)
{
    return fabsf(epd_mix_tone(&drawing->mixer, mix) - drawing->mixer.shades[ink].y);
}

static float nominal_change(const struct epd_mix *mix, enum epd_ink ink)
{
    float luma = 0;
    for (size_t i = 0; i < mix->count; i++)
        luma += mix->shares[i] * epd_luma_of(epd_ink_nominal(mix->inks[i]));
    return fabsf(luma - epd_luma_of(epd_ink_nominal(ink))) / 255;
}

static bool stand_apart(const struct drawing *drawing, enum epd_ink a, enum epd_ink b)
{
    const struct epd_mix mix = epd_mix_only(a);
    return MIN(glass_change(drawing, &mix, b), nominal_change(&mix, b)) >= least_ink_contrast;
}

/* Rule 3: the paper's commonest ink that the pen stands out from, or else black or white. The rim
 * is wider where it is more like the paper. */
static struct rim choose_rim(const struct drawing *drawing, const struct epd_mix *paper,
                             enum epd_ink pen)
{
    if (paper->count == 1)
        return (struct rim){ paper->inks[0], true };
    const bool is_dark = drawing->mixer.shades[pen].y > 0.5F ||
                         (!epd_ink_is_gray(pen) && epd_mix_share(paper, EPD_INK_BLACK) > 0.5F);
    enum epd_ink best = is_dark ? EPD_INK_BLACK : EPD_INK_WHITE;
    for (size_t i = 0; i < paper->count; i++)
        if (stand_apart(drawing, pen, paper->inks[i]) &&
            paper->shares[i] > epd_mix_share(paper, best))
            best = paper->inks[i];
    const float change = MAX(glass_change(drawing, paper, best), nominal_change(paper, best));
    return (struct rim){ (uint8_t)best, change <= like_paper };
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

static void paint_rim(const struct drawing *drawing, int x, int y, struct epd_light *pixels)
{
    const size_t own = epd_bitmap_index(drawing->bitmap, x, y);
    const enum epd_ink pen = drawing->inks[own];
    const uint8_t stroke = drawing->marks[own].stroke;
    /* White that touches other shapes is itself the rim of a map's label. */
    if (stroke & EPD_STROKE_BARE || (pen == EPD_INK_WHITE && !(stroke & EPD_STROKE_CLEAR)))
        return;
    static const int squared_reaches[] = { 0, 2, 5 };
    const bool is_letter = stroke & EPD_STROKE_LETTER;
    for (int down = -2; down <= 2; down++) {
        for (int across = -2; across <= 2; across++) {
            const size_t at = epd_bitmap_index(drawing->bitmap, x + across, y + down);
            const struct epd_mark *mark = &drawing->marks[at];
            const struct fill *fill = &drawing->fills[mark->paper];
            const struct epd_rgb paper = drawing->papers->list[mark->paper].color;
            const int squared = across * across + down * down;
            const struct rim rim = fill->rims[pen];
            if (squared <= squared_reaches[rim.is_like_paper + is_letter] &&
                (mark->kind != EPD_MARK_DRAWN ||
                 epd_colors_within(mark->pen, paper, EPD_CLEAR_CONTRAST)))
                pixels[at] = drawing->mixer.nominal[rim.ink];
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
    const struct epd_bitmap *bitmap = drawing->bitmap;
    const size_t size = epd_bitmap_size(bitmap);
    for (size_t i = 0; i < size; i++) {
        const struct epd_mark *mark = &drawing->marks[i];
        if (drawing->inks[i] != NO_INK ||
            (mark->kind == EPD_MARK_PAPER && drawing->papers->list[mark->paper].is_flat))
            pixels[i] = drawing->fills[mark->paper].light;
    }
    for (int y = 0; y < bitmap->height; y++) {
        for (int x = 0; x < bitmap->width; x++) {
            const size_t at = epd_bitmap_index(bitmap, x, y);
            if (is_stroke(drawing, at))
                paint_rim(drawing, x, y, pixels);
        }
    }
    const bool has_grays = drawing->mixer.gray_count == 4 && !drawing->mixer.color_count;
    for (size_t i = 0; i < size; i++) {
        if (has_grays && drawing->inks[i] != NO_INK)
            pixels[i] = drawing->mixer.nominal[blend_grays(drawing, i)];
        else if (is_stroke(drawing, i))
            pixels[i] = drawing->mixer.nominal[drawing->inks[i]];
    }
}

static enum epd_status redraw(const struct drawing *drawing, struct epd_light *pixels,
                              struct epd_error *err)
{
    if (!drawing->marks || !drawing->inks || !drawing->fills)
        return epd_fail_memory(err);
    epd_marks_find(drawing->marks, drawing->bitmap, drawing->papers);
    EPD_TRY(epd_photos_find(drawing->marks, drawing->bitmap, drawing->papers, err));
    EPD_TRY(epd_strokes_find(drawing->marks, drawing->bitmap, drawing->papers, err));
    choose_fills(drawing);
    choose_pens(drawing);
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
        .fills = calloc(papers->count, sizeof *drawing.fills),
        .is_bold = options->kind == EPD_KIND_GRAPHIC,
    };
    epd_mixer_init(&drawing.mixer, palette, options->tone);
    const enum epd_status status = redraw(&drawing, canvas->pixels, err);
    free(drawing.marks);
    free(drawing.inks);
    free(drawing.fills);
    return status;
}
