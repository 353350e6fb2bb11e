#include "treatment.h"

#include "graphic.h"
#include "harden_edges.h"
#include "prepared.h"

const char *const epd_kind_names[] = { "auto", "photo", "graphic", "prepared", NULL };

/* A graphic has this share of flat colour or, if it was stored without loss, of gentle gradients.
 */
static const float least_flat = 0.1F, least_smooth = 0.5F, smooth_tolerance = 2;

/* Grey inks can show a soft edge as it is, and a threshold hardens every edge. */
static enum epd_status harden(struct epd_fitter *fitter, struct epd_error *err)
{
    const struct epd_palette *palette = &fitter->layout->palette;
    if (epd_palette_has(palette, EPD_INK_DARK_GRAY) ||
        epd_palette_has(palette, EPD_INK_LIGHT_GRAY) ||
        fitter->options->dither == EPD_DITHER_THRESHOLD)
        return EPD_OK;
    return epd_edges_harden(&fitter->scaled, err);
}

static enum epd_status treat(struct epd_fitter *fitter, struct epd_bitmap *bitmap,
                             struct epd_papers *papers, enum epd_kind *kind, struct epd_error *err)
{
    /* Shrinking to a half averages the noise away. */
    const bool is_noisy = fitter->is_lossy && fitter->across.picture < 2 * fitter->across.scaled;
    EPD_TRY(epd_bitmap_init(bitmap, &fitter->scaled, is_noisy, err));
    bitmap->was_shrunk = fitter->across.scaled < fitter->across.picture ||
                         fitter->down.scaled < fitter->down.picture;
    EPD_TRY(harden(fitter, err));
    const bool is_known =
        *kind == EPD_KIND_GRAPHIC ||
        (!fitter->is_lossy && epd_papers_estimate(bitmap, smooth_tolerance) >= least_smooth);
    *kind = EPD_KIND_PHOTO;
    /* This spares most photos the search. Text leaves few even squares, and with noise none. */
    if (!is_known && !is_noisy && epd_papers_estimate(bitmap, 0) < least_flat / 4)
        return EPD_OK;
    EPD_TRY(epd_papers_find(papers, bitmap, err));
    if (!is_known && (float)papers->flat_size < least_flat * (float)epd_bitmap_size(bitmap))
        return EPD_OK;
    *kind = EPD_KIND_GRAPHIC;
    return epd_graphic_redraw(&fitter->scaled, bitmap, papers, &fitter->layout->palette,
                              fitter->options, err);
}

static bool fills_exactly(const struct epd_extent *extent)
{
    return extent->picture == extent->canvas;
}

enum epd_status epd_treat_by_kind(struct epd_fitter *fitter, struct epd_picture *picture,
                                  struct epd_error *err)
{
    const struct epd_picture_options *options = fitter->options;
    picture->kind = options->kind;
    if (options->kind == EPD_KIND_PHOTO)
        return harden(fitter, err);
    const bool has_size = fills_exactly(&fitter->across) && fills_exactly(&fitter->down);
    const enum epd_preparation preparation =
        epd_prepared_adopt(&fitter->scaled, &fitter->layout->palette, has_size);
    if (preparation != EPD_UNPREPARED) {
        if (options->kind == EPD_KIND_AUTO)
            picture->kind = has_size ? EPD_KIND_PREPARED : EPD_KIND_GRAPHIC;
        picture->unchanged =
            has_size && preparation == EPD_PREPARED_NOMINAL && !epd_options_alter_pixels(options);
        return EPD_OK;
    }
    struct epd_bitmap bitmap = { 0 };
    struct epd_papers papers = { 0 };
    const enum epd_status status = treat(fitter, &bitmap, &papers, &picture->kind, err);
    epd_papers_free(&papers);
    epd_bitmap_free(&bitmap);
    return status;
}
