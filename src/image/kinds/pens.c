#include "pens.h"

#include "image/dither/ink_likeness.h"

/* A stroke's width in pixels, times the square of the change in its tone from 0 to 1, stays below
 * these. So a pale line may turn black, but a pale street may not. */
static const float most_darkening = 1.05F, most_lightening = 1.6F;
/* The change allowed to a stroke that does not stand clear: if it is thin, and if it is not. */
static const float thin_change = 0.4F, wide_change = 0.12F;
enum { THIN = 30 }; /* tenths of a pixel */
/* Differences in sRGB values. */
enum { LIKE_PENS = 16, CLEARLY_LIGHTER = 24 };

float epd_glass_change(const struct epd_mixer *mixer, const struct epd_mix *mix, enum epd_ink ink)
{
    return fabsf(epd_mix_tone(mixer, mix) - mixer->shades[ink].y);
}

float epd_nominal_change(const struct epd_mix *mix, enum epd_ink ink)
{
    float luma = 0;
    for (size_t i = 0; i < mix->count; i++)
        luma += mix->shares[i] * epd_luma_of(epd_ink_nominal(mix->inks[i]));
    return fabsf(luma - epd_luma_of(epd_ink_nominal(ink))) / 255;
}

/* Small text never reaches its own colour, so the way from the paper is followed to its end. */
static struct epd_rgb full_strength(struct epd_rgb paper, struct epd_rgb pen)
{
    struct epd_way way = { 0 };
    epd_way_add(&way, paper, pen);
    const float from[] = { paper.r, paper.g, paper.b }, steps[] = { way.r, way.g, way.b };
    const float longest = epd_most(fabsf(way.r), fabsf(way.g), fabsf(way.b));
    float scale = 255;
    for (size_t i = 0; i < 3; i++)
        if (fabsf(steps[i]) > longest / 2)
            scale = MIN(scale, ((steps[i] > 0 ? 255.0F : 0) - from[i]) / steps[i]);
    return epd_way_follow(way, paper, scale * epd_shift_length(epd_shift_between(paper, pen)));
}

static enum epd_ink likest_ink(const struct epd_pens *pens, const struct epd_mark *mark,
                               struct epd_rgb color, struct epd_rgb paper,
                               const struct epd_mix *fill)
{
    const float tone = epd_mix_tone(pens->mixer, fill);
    const float lighter = epd_shift_between(paper, mark->pen).luma;
    const bool is_light =
        fabsf(lighter) > CLEARLY_LIGHTER && tone > 0 && tone < 1 ? lighter > 0 : tone < 0.5F;
    const enum epd_ink gray = is_light ? EPD_INK_WHITE : EPD_INK_BLACK;
    enum epd_ink ink = epd_ink_nearest_color(pens->palette, color);
    /* Orange or brown would fade into light paper if it turned yellow. */
    if (ink == EPD_INK_YELLOW && !is_light && epd_ink_misfit(ink, color) > 1)
        ink = color.r > color.g && epd_palette_has(pens->palette, EPD_INK_RED) ? EPD_INK_RED
                                                                               : EPD_INK_COUNT;
    if (ink == EPD_INK_COUNT || epd_ink_misfit(gray, mark->pen) <= 1 ||
        epd_mix_share(fill, ink) > 0.2F)
        return gray;
    /* Coloured inks are dark, so the pastel text of a dark theme is legible only in white. */
    const struct epd_mix plain = epd_mixer_mix_color(pens->mixer, mark->pen);
    const bool is_pastel =
        epd_ink_misfit(ink, color) > 1 || epd_mix_share(&plain, EPD_INK_WHITE) > wide_change;
    return is_light && is_pastel ? gray : ink;
}

static struct epd_pen recall(struct epd_pens *pens, const struct epd_mark *mark,
                             struct epd_rgb paper, const struct epd_mix *fill)
{
    const struct epd_rgb color =
        mark->stroke & EPD_STROKE_CLEAR ? full_strength(paper, mark->pen) : mark->pen;
    struct epd_pen own = { paper, color, EPD_INK_COUNT, mark->width };
    for (size_t i = 0; i < MIN(pens->count, EPD_COUNT(pens->latest)); i++) {
        const struct epd_pen *pen = &pens->latest[i];
        if (epd_largest_difference(pen->paper, paper) > EPD_FLAT_TOLERANCE ||
            epd_largest_difference(pen->color, color) > LIKE_PENS)
            continue;
        if (4 * abs(pen->width - own.width) <= pen->width)
            return *pen;
        own.ink = pen->ink;
    }
    if (own.ink == EPD_INK_COUNT)
        own.ink = likest_ink(pens, mark, color, paper, fill);
    pens->latest[pens->count++ % EPD_COUNT(pens->latest)] = own;
    return own;
}

enum epd_ink epd_pens_choose(struct epd_pens *pens, const struct epd_mark *mark,
                             struct epd_rgb paper, const struct epd_mix *fill)
{
    const struct epd_pen pen = recall(pens, mark, paper, fill);
    const enum epd_ink ink = pen.ink;
    const struct epd_mix plain = epd_mixer_mix_color(pens->mixer, mark->pen);
    const float lightening = pens->mixer->shades[ink].y - epd_mix_tone(pens->mixer, &plain);
    const float recoloring = epd_ink_is_gray(ink) ? epd_nominal_change(&plain, ink)
                                                  : (1 - epd_mix_share(&plain, ink)) / 2;
    const float change = MAX(fabsf(lightening), recoloring);
    const bool is_sure = mark->stroke & EPD_STROKE_CLEAR
                             ? change * change * (float)pen.width / 10 <=
                                   (lightening > 0 ? most_lightening : most_darkening)
                             : change <= (pen.width <= THIN ? thin_change : wide_change);
    return is_sure ? ink : EPD_INK_COUNT;
}
