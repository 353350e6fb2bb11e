/* The pipeline from a stream to a frame: decode, fit, treat by kind, dither and turn. */
#include "epd/image.h"

#include "epd/file.h"
#include "image/codecs/decoders.h"
#include "image/dither/dither.h"
#include "image/kinds/treatment.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

const char *const epd_fit_names[] = { "contain", "cover", "stretch", "none", NULL };
const char *const epd_gravity_names[] = {
    "northwest", "north",     "northeast", "west",      "center",
    "east",      "southwest", "south",     "southeast", NULL,
};

struct epd_picture_options epd_picture_defaults(void)
{
    return (struct epd_picture_options){ .fit = EPD_FIT_CONTAIN,
                                         .gravity = EPD_GRAVITY_CENTER,
                                         .dither = EPD_DITHER_FLOYD_STEINBERG,
                                         .rotate = EPD_ROTATE_AUTO,
                                         .brightness = 1,
                                         .contrast = 1,
                                         .gamma = 1,
                                         .saturation = 1,
                                         .background = epd_ink_nominal(EPD_INK_WHITE) };
}

/* Planes take the same path as any picture, so that every option applies to them too. */
static enum epd_status decode_planes(const struct epd_input *input, const struct epd_layout *layout,
                                     struct epd_fitter *fitter, struct epd_error *err)
{
    struct epd_frame frame;
    EPD_TRY(epd_layout_unpack(layout, input->head, input->head_size, &frame, err));
    const struct epd_raster raster = { .width = frame.width, .height = frame.height };
    struct epd_rgb *row = calloc(frame.width, sizeof *row);
    _Static_assert(sizeof *row == 3, "a row of colours is a row of samples");
    const enum epd_status status =
        row ? epd_fitter_begin(fitter, &raster, err) : epd_fail_memory(err);
    for (unsigned y = 0; status == EPD_OK && y < frame.height; y++) {
        for (size_t x = 0; x < frame.width; x++)
            row[x] = epd_ink_nominal(frame.inks[(size_t)y * frame.width + x]);
        epd_fitter_add_row(fitter, y, (const uint8_t *)row, 3);
    }
    free(row);
    epd_frame_free(&frame);
    return status;
}

static enum epd_status fail_as_planes(struct epd_input *input, const struct epd_layout *layout,
                                      struct epd_error *err)
{
    const bool is_whole = feof(input->file);
    return epd_fail(err, EPD_ERR_INPUT,
                    "it has %s%zu bytes, but the planes of this %ux%u panel take %zu bytes in this "
                    "mode; make them with `epdctl convert` for the same panel and mode",
                    is_whole ? "" : "at least ", input->head_size, layout->width, layout->height,
                    epd_layout_size(layout));
}

static enum epd_status decode_as(const struct epd_format *format, struct epd_input *input,
                                 struct epd_fitter *fitter, struct epd_error *err)
{
    if (input->head_size == 0)
        return epd_fail(err, EPD_ERR_INPUT, "it is empty; check the program that wrote it");
    if (!format)
        return epd_fail(err, EPD_ERR_INPUT,
                        "it is not a picture that epdctl reads; use PNG, JPEG, WebP, GIF, BMP, "
                        "HEIC, AVIF, TIFF, SVG, PDF, PBM, PGM, PPM, XBM, a C array, or raw planes "
                        "of %zu bytes",
                        epd_layout_size(fitter->layout));
    return format->decode(input, fitter, err);
}

/* Planes are those of the panel, unless they have just the size of the icon that is wanted. */
static const struct epd_layout *choose_planes(const struct epd_input *input,
                                              const struct epd_fitter *fitter)
{
    const struct epd_layout *whole_frame = fitter->options->whole_frame;
    return whole_frame && input->head_size != epd_layout_size(fitter->layout) ? whole_frame
                                                                              : fitter->layout;
}

static bool is_sized_as_planes(const struct epd_input *input, const struct epd_fitter *fitter)
{
    return input->head_size == epd_layout_size(choose_planes(input, fitter));
}

static bool is_pnm(const struct epd_format *format)
{
    return format && format->decode == epd_decode_pnm;
}

/* Leaves `format` NULL for raw planes. */
static enum epd_status decode(struct epd_input *input, const char *name, struct epd_fitter *fitter,
                              const struct epd_format **format, struct epd_error *err)
{
    const bool named_as_planes = epd_path_has_extension(name, ".bin");
    /* What follows a frame of a stream may be long in coming. */
    if (named_as_planes || !is_pnm(epd_format_detect(input)))
        EPD_TRY(epd_input_fill(input, err));
    if (!named_as_planes || !is_sized_as_planes(input, fitter)) {
        *format = epd_format_detect(input);
        const enum epd_status status = decode_as(*format, input, fitter, err);
        /* A PNG that happens to be cut at the size of the planes is still a damaged PNG. */
        if (status == EPD_OK || (*format && !(*format)->is_doubtful))
            return status;
        EPD_TRY(epd_input_fill(input, err));
        if (!is_sized_as_planes(input, fitter))
            return named_as_planes ? fail_as_planes(input, choose_planes(input, fitter), err)
                                   : status;
        epd_fitter_free(fitter);
    }
    *format = NULL;
    return decode_planes(input, choose_planes(input, fitter), fitter, err);
}

static enum epd_status make_frame(struct epd_fitter *fitter, struct epd_picture *picture,
                                  struct epd_error *err)
{
    picture->rotation = fitter->rotation;
    picture->source_width = fitter->across.picture;
    picture->source_height = fitter->down.picture;
    picture->profile = fitter->profile.use;

    struct epd_view view;
    struct epd_frame upright = { 0 };
    enum epd_status status = epd_fitter_finish(fitter, &view, err);
    picture->is_cropped =
        fitter->across.scaled > fitter->across.canvas || fitter->down.scaled > fitter->down.canvas;
    if (status == EPD_OK)
        status = epd_treat_by_kind(fitter, picture, err);
    if (status == EPD_OK)
        status = epd_view_dither(&view, &fitter->layout->palette, fitter->options, &upright, err);
    epd_fitter_free(fitter); /* early, so that the turned frame can take its memory */
    if (status == EPD_OK)
        status = epd_frame_rotate(&upright, picture->rotation, &picture->frame, err);
    epd_frame_free(&upright);
    return status;
}

enum epd_status epd_picture_read(FILE *file, const char *name, const struct epd_layout *layout,
                                 const struct epd_picture_options *options,
                                 struct epd_picture *picture, struct epd_error *err)
{
    *picture = (struct epd_picture){ 0 };
    struct epd_input input;
    struct epd_fitter fitter = { .layout = layout, .options = options };
    const size_t planes_size = MAX(
        epd_layout_size(layout), options->whole_frame ? epd_layout_size(options->whole_frame) : 0);
    /* More than planes would take, to know from the head alone whether the file is just that. */
    enum epd_status status = epd_input_open(&input, file, 2 * planes_size + 65536, err);
    const struct epd_format *format = NULL;
    if (status == EPD_OK)
        status = decode(&input, name, &fitter, &format, err);
    picture->format = format ? format->name : "planes";
    picture->may_have_next = is_pnm(format) && epd_input_give_back(&input);
    picture->is_chosen_page = options->page <= 1 || (format && format->has_pages);
    memcpy(picture->doubt, input.doubt, sizeof picture->doubt);
    if (status == EPD_OK)
        status = make_frame(&fitter, picture, err);
    epd_fitter_free(&fitter);
    epd_input_close(&input);
    if (status != EPD_OK)
        epd_error_prefix(err, "%s: ", name);
    return status;
}
