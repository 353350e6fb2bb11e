/* Takes a decoder's rows and gives the upright picture at the panel's size, in linear light. */
#ifndef EPD_IMAGE_FIT_FITTER_H
#define EPD_IMAGE_FIT_FITTER_H

#include "color_profile.h"
#include "fitted_view.h"
#include "padding.h"
#include "scaler.h"
#include "tone.h"

/* What a decoder knows before its first row. */
struct epd_raster {
    unsigned width, height; /* as stored */
    unsigned orientation;   /* EXIF's 1 to 8, or 0 */
    bool can_reduce;        /* it can decode at a half, a quarter and an eighth of the size */
    bool is_lossy;
    struct epd_color_tags colors;
};

/* One direction of the picture as it is seen. */
struct epd_extent {
    unsigned picture, scaled, canvas;
    unsigned gravity; /* 0 at the start, 1 in the middle, 2 at the end */
    bool mirrored;
};

/* Starts zeroed but for `layout` and `options`. Free it after a failure too. */
struct epd_fitter {
    const struct epd_layout *layout;
    const struct epd_picture_options *options;

    struct epd_extent across, down;
    bool transposed, is_lossy;
    unsigned rotation;  /* that the canvas needs to become the panel's frame */
    unsigned reduction; /* by which the decoder must divide each side, rounding up */

    unsigned row_width; /* in pixels, as the decoder gives them */

    struct epd_profile profile;
    struct epd_tone tone;
    struct epd_padded padded; /* holds the rows of a picture that may have to be cropped */
    struct epd_scaler scaler; /* takes them otherwise */
    struct epd_canvas scaled; /* what it made of them */
    uint8_t *scratch;
};

/* Refuses a picture past the limits. */
enum epd_status epd_fitter_begin(struct epd_fitter *fitter, const struct epd_raster *raster,
                                 struct epd_error *err);
/* Rows come in any order, with 8-bit samples: grey, grey and alpha, RGB or RGBA.
 * They are CMYK where a profile for that is applied. */
void epd_fitter_add_row(struct epd_fitter *fitter, unsigned y, const uint8_t *pixels,
                        unsigned channels);
/* `view` lasts as long as the fitter. */
enum epd_status epd_fitter_finish(struct epd_fitter *fitter, struct epd_view *view,
                                  struct epd_error *err);
/* Whether the options change a picture of the right size. */
bool epd_options_alter_pixels(const struct epd_picture_options *options);
void epd_fitter_free(struct epd_fitter *fitter);

#endif
