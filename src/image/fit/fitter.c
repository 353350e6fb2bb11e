#include "fitter.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

/* A picture is laid on its side only if that lets it cover this many times the area. */
static const double least_area_gain = 4.0 / 3;

static enum epd_status check_limits(const struct epd_raster *raster, struct epd_error *err)
{
    if (raster->width == 0 || raster->height == 0)
        return epd_fail(err, EPD_ERR_INPUT, "a %ux%u picture has no pixels; export it again",
                        raster->width, raster->height);
    if (raster->width > EPD_MAX_PICTURE_SIDE || raster->height > EPD_MAX_PICTURE_SIDE ||
        (uint64_t)raster->width * raster->height > EPD_MAX_MEGAPIXELS * UINT64_C(1000000))
        return epd_fail(err, EPD_ERR_INPUT,
                        "a %ux%u picture is over the limit of %d megapixels and %d pixels a side; "
                        "scale it down first",
                        raster->width, raster->height, EPD_MAX_MEGAPIXELS, EPD_MAX_PICTURE_SIDE);
    return EPD_OK;
}

static void orient(struct epd_fitter *fitter, const struct epd_raster *raster)
{
    /* By EXIF orientation. The mirroring follows the transposition. */
    static const struct {
        bool transposed, mirror_x, mirror_y;
    } orientations[] = {
        [2] = { false, true, false }, [3] = { false, true, true }, [4] = { false, false, true },
        [5] = { true, false, false }, [6] = { true, true, false }, [7] = { true, true, true },
        [8] = { true, false, true },
    };
    const struct epd_picture_options *options = fitter->options;
    const unsigned tag = options->ignore_exif ? 0 : raster->orientation;
    fitter->transposed = orientations[tag].transposed;
    fitter->across.picture = fitter->transposed ? raster->height : raster->width;
    fitter->down.picture = fitter->transposed ? raster->width : raster->height;
    fitter->across.mirrored = orientations[tag].mirror_x != options->flip_x;
    fitter->down.mirrored = orientations[tag].mirror_y != options->flip_y;
    fitter->across.gravity = options->gravity % 3;
    fitter->down.gravity = options->gravity / 3;
}

/* How much a picture must be scaled to fit inside a canvas. */
static double scale_within(unsigned width, unsigned height, const struct epd_fitter *fitter)
{
    return fmin((double)width / fitter->across.picture, (double)height / fitter->down.picture);
}

static unsigned choose_rotation(const struct epd_fitter *fitter)
{
    if (fitter->options->rotate != EPD_ROTATE_AUTO)
        return (unsigned)fitter->options->rotate;
    const unsigned width = fitter->layout->width, height = fitter->layout->height;
    const double gain = scale_within(height, width, fitter) / scale_within(width, height, fitter);
    const bool is_made_for_it = fitter->across.picture == height && fitter->down.picture == width;
    return gain * gain >= least_area_gain || (is_made_for_it && gain > 1) ? 90 : 0;
}

/* Makes `leader` fill the canvas, and `follower` keep the proportions. */
static void scale_together(struct epd_extent *leader, struct epd_extent *follower)
{
    const uint64_t stretched = (uint64_t)follower->picture * leader->canvas;
    leader->scaled = leader->canvas;
    follower->scaled = (unsigned)MAX(1, (stretched + leader->picture / 2) / leader->picture);
}

static void plan_fit(struct epd_fitter *fitter)
{
    struct epd_extent *across = &fitter->across, *down = &fitter->down;
    fitter->rotation = choose_rotation(fitter);
    across->canvas = fitter->rotation % 180 ? fitter->layout->height : fitter->layout->width;
    down->canvas = fitter->rotation % 180 ? fitter->layout->width : fitter->layout->height;

    const enum epd_fit fit = fitter->options->fit;
    const bool is_wider =
        (uint64_t)across->picture * down->canvas > (uint64_t)down->picture * across->canvas;
    if (fit == EPD_FIT_NONE || fit == EPD_FIT_STRETCH) {
        across->scaled = fit == EPD_FIT_NONE ? across->picture : across->canvas;
        down->scaled = fit == EPD_FIT_NONE ? down->picture : down->canvas;
    } else if (is_wider == (fit == EPD_FIT_CONTAIN)) {
        scale_together(across, down);
    } else {
        scale_together(down, across);
    }
}

static enum epd_status plan_patch(struct epd_fitter *fitter, struct epd_error *err)
{
    const unsigned width = fitter->across.picture, height = fitter->down.picture;
    const struct epd_layout *panel = fitter->layout;
    if (MAX(width, height) > MAX(panel->width, panel->height) ||
        MIN(width, height) > MIN(panel->width, panel->height))
        return epd_fail(err, EPD_ERR_INPUT,
                        "a %ux%u patch does not fit on the %ux%u panel either way round; make it "
                        "smaller",
                        width, height, panel->width, panel->height);
    fitter->across.scaled = fitter->across.canvas = width;
    fitter->down.scaled = fitter->down.canvas = height;
    return EPD_OK;
}

/* A decoder averages encoded values, so it leaves the last factor of 1.5 or more to the scaler. */
static unsigned choose_reduction(const struct epd_fitter *fitter)
{
    const unsigned halves = MIN(2 * fitter->across.picture / fitter->across.scaled,
                                2 * fitter->down.picture / fitter->down.scaled);
    return halves >= 24 ? 8 : halves >= 12 ? 4 : halves >= 6 ? 2 : 1;
}

/* The part that fits on the canvas, counted in the order in which it is stored. */
static struct epd_axis visible_part(const struct epd_extent *extent, unsigned reduction)
{
    const unsigned count = MIN(extent->scaled, extent->canvas), cut = extent->scaled - count;
    const unsigned before = cut * extent->gravity / 2;
    return (struct epd_axis){ .source = (extent->picture + reduction - 1) / reduction,
                              .scaled = extent->scaled,
                              .first = extent->mirrored ? cut - before : before,
                              .count = count };
}

bool epd_options_alter_pixels(const struct epd_picture_options *options)
{
    return options->invert || options->flip_x || options->flip_y ||
           epd_options_adjust_tone(options);
}

static enum epd_status start_scaler(struct epd_fitter *fitter, struct epd_error *err)
{
    const struct epd_axis across = visible_part(&fitter->across, fitter->reduction);
    const struct epd_axis down = visible_part(&fitter->down, fitter->reduction);
    return fitter->transposed ? epd_scaler_init(&fitter->scaler, down, across, err)
                              : epd_scaler_init(&fitter->scaler, across, down, err);
}

static bool may_be_padded(const struct epd_fitter *fitter)
{
    const struct epd_picture_options *options = fitter->options;
    const bool is_turned = fitter->rotation % 180;
    return !options->keep_size && !fitter->transposed && fitter->reduction == 1 &&
           (options->fit == EPD_FIT_CONTAIN || options->fit == EPD_FIT_NONE) &&
           epd_is_padded_size(fitter->layout, (is_turned ? fitter->down : fitter->across).picture,
                              (is_turned ? fitter->across : fitter->down).picture);
}

enum epd_status epd_fitter_begin(struct epd_fitter *fitter, const struct epd_raster *raster,
                                 struct epd_error *err)
{
    EPD_TRY(check_limits(raster, err));
    fitter->is_lossy = raster->is_lossy;
    orient(fitter, raster);
    if (fitter->options->keep_size)
        EPD_TRY(plan_patch(fitter, err));
    else
        plan_fit(fitter);
    fitter->reduction = raster->can_reduce ? choose_reduction(fitter) : 1;
    fitter->row_width = (raster->width + fitter->reduction - 1) / fitter->reduction;

    epd_profile_open(&fitter->profile, &raster->colors);
    epd_tone_init(&fitter->tone, fitter->options, &fitter->layout->palette);
    /* One row of RGB for the tone, and one of RGBA for the profile. */
    fitter->scratch = calloc(raster->width, 3 + 4);
    if (!fitter->scratch)
        return epd_fail_memory(err);
    if (may_be_padded(fitter))
        return epd_padded_init(&fitter->padded, raster->width, raster->height, err);
    return start_scaler(fitter, err);
}

void epd_fitter_add_row(struct epd_fitter *fitter, unsigned y, const uint8_t *pixels,
                        unsigned channels)
{
    const size_t width = fitter->row_width;
    if (fitter->profile.use == EPD_PROFILE_APPLIED) {
        uint8_t *converted = fitter->scratch + 3 * width;
        channels = epd_profile_apply(&fitter->profile, pixels, channels, width, converted);
        pixels = converted;
    }
    const uint8_t *rgb = epd_tone_flatten(&fitter->tone, pixels, channels, width, fitter->scratch);
    if (fitter->padded.rgb)
        memcpy(epd_padded_row(&fitter->padded, y), rgb, 3 * width);
    else
        epd_scaler_add_row(&fitter->scaler, y, rgb, fitter->tone.light);
}

static enum epd_status scale_held_rows(struct epd_fitter *fitter, struct epd_error *err)
{
    struct epd_extent *across = &fitter->across, *down = &fitter->down;
    if (epd_padded_is_blank_beyond(&fitter->padded, across->canvas, down->canvas)) {
        across->picture = across->scaled = across->canvas;
        down->picture = down->scaled = down->canvas;
    }
    EPD_TRY(start_scaler(fitter, err));
    for (unsigned y = 0; y < down->picture; y++)
        epd_scaler_add_row(&fitter->scaler, y, epd_padded_row(&fitter->padded, y),
                           fitter->tone.light);
    return EPD_OK;
}

/* `stride` leads from one stored pixel to the next along the extent. */
static struct epd_view_axis place(const struct epd_extent *extent, ptrdiff_t stride)
{
    const unsigned count = MIN(extent->scaled, extent->canvas);
    return (struct epd_view_axis){ .size = extent->canvas,
                                   .first = (extent->canvas - count) * extent->gravity / 2,
                                   .count = count,
                                   .step = extent->mirrored ? -stride : stride };
}

enum epd_status epd_fitter_finish(struct epd_fitter *fitter, struct epd_view *view,
                                  struct epd_error *err)
{
    if (fitter->padded.rgb)
        EPD_TRY(scale_held_rows(fitter, err));
    EPD_TRY(epd_scaler_finish(&fitter->scaler, &fitter->scaled, err));
    epd_scaler_free(&fitter->scaler);
    const ptrdiff_t row = (ptrdiff_t)fitter->scaled.width;
    *view = (struct epd_view){ .canvas = &fitter->scaled,
                               .margin = epd_tone_margin(&fitter->tone),
                               .across = place(&fitter->across, fitter->transposed ? row : 1),
                               .down = place(&fitter->down, fitter->transposed ? 1 : row) };
    return EPD_OK;
}

void epd_fitter_free(struct epd_fitter *fitter)
{
    epd_scaler_free(&fitter->scaler);
    epd_canvas_free(&fitter->scaled);
    epd_padded_free(&fitter->padded);
    epd_profile_close(&fitter->profile);
    free(fitter->scratch);
    fitter->scratch = NULL;
}
