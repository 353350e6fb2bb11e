/* Pictures in XBM files and in C or Python arrays. */
#include "image/codecs/decoders.h"

#include "array_shape.h"
#include "ink_names.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

/* One array of a picture. */
struct layer {
    const struct epd_array *array;
    struct epd_array_shape shape;
    struct epd_frame unpacked; /* if it has planes; as stored, neither mirrored nor transposed */
    const enum epd_ink *codes; /* the inks of its codes, in place of what the shape says; or NULL */
    size_t code_count;
};

/* Indexed by the ink that a layer draws; one that has all inks counts as black. */
struct layers {
    struct layer of[EPD_INK_COUNT];
};

/* Good Display's demos recode each pixel as they send it. */
static const enum epd_ink good_display_codes[] = { EPD_INK_WHITE, EPD_INK_YELLOW, EPD_INK_RED,
                                                   EPD_INK_BLACK };

static enum epd_status find_shape(const struct epd_source *source, const struct epd_fitter *fitter,
                                  struct layer *layer, struct epd_error *err)
{
    const struct epd_layout *whole_frame = fitter->options->whole_frame;
    if (epd_array_find_shape(source, layer->array, fitter->layout, &layer->shape, err) != EPD_OK &&
        (!whole_frame ||
         epd_array_find_shape(source, layer->array, whole_frame, &layer->shape, NULL) != EPD_OK))
        return EPD_ERR_INPUT;
    return EPD_OK;
}

static bool has_four_colors(const struct epd_layout *layout)
{
    return layout->plane_count == 1 && layout->planes[0].bits == 2 &&
           epd_palette_has(&layout->palette, EPD_INK_YELLOW);
}

static void use_codes(struct layer *layer, const enum epd_ink *codes, size_t count)
{
    struct epd_array_shape *shape = &layer->shape;
    struct epd_layout *layout = &shape->format.layout;
    if (layout->plane_count) {
        shape->bits = layout->planes[0].bits;
        shape->line_bytes = epd_plane_row_bytes(layout, &layout->planes[0]);
    }
    layout->plane_count = 0;
    layer->codes = codes;
    layer->code_count = count;
}

/* Several arrays take two of the user's codes each, in the order of their inks. */
static enum epd_status take_codes(const struct epd_picture_options *options, struct layers *layers,
                                  struct epd_error *err)
{
    struct layer *black = &layers->of[EPD_INK_BLACK];
    if (black->shape.format.layout.plane_count > 1)
        return epd_fail(err, EPD_ERR_INPUT, "%s has several planes; leave out --codes",
                        black->array->name);
    size_t needed = 0;
    for (struct layer *layer = layers->of; layer < layers->of + EPD_INK_COUNT; layer++) {
        if (!layer->array)
            continue;
        use_codes(layer, options->codes + MIN(needed, options->code_count), 0);
        /* No panel has as many inks as four bits have codes. */
        layer->code_count = layer->shape.bits > 2 ? options->code_count : 1U << layer->shape.bits;
        needed += layer->code_count;
    }
    if (needed != options->code_count)
        return epd_fail(err, EPD_ERR_INPUT,
                        "its picture has %zu pixel codes; give --codes an ink for each", needed);
    return EPD_OK;
}

static enum epd_status unpack(struct layer *layer, struct epd_error *err)
{
    const struct epd_array_shape *shape = &layer->shape;
    struct epd_layout stored = shape->format.layout;
    if (!stored.plane_count)
        return EPD_OK;
    stored.mirror_x = stored.mirror_y = false;
    if (shape->by_columns) {
        stored.width = shape->format.layout.height;
        stored.height = shape->format.layout.width;
    }
    const struct epd_buffer *bytes = &layer->array->bytes;
    return epd_layout_unpack(&stored, bytes->bytes + shape->start, bytes->size - shape->start,
                             &layer->unpacked, err);
}

/* Returns false for a code that has no ink. */
static bool draw_pixel(const struct layer *layer, enum epd_ink ink, size_t x, size_t y,
                       struct epd_rgb *pixel)
{
    const struct epd_array_shape *shape = &layer->shape;
    const struct epd_layout *layout = &shape->format.layout;
    x = layout->mirror_x ? layout->width - 1 - x : x;
    y = layout->mirror_y ? layout->height - 1 - y : y;
    const size_t line = shape->by_columns ? x : y, along = shape->by_columns ? y : x;
    if (layer->unpacked.inks) {
        *pixel = epd_ink_nominal(layer->unpacked.inks[line * layer->unpacked.width + along]);
        return true;
    }
    const size_t bit = along * shape->bits;
    const unsigned byte =
        layer->array->bytes.bytes[shape->start + line * shape->line_bytes + bit / 8];
    const unsigned most = (1U << shape->bits) - 1;
    const unsigned code =
        byte >> (shape->low_bit_first ? bit % 8 : 8 - shape->bits - bit % 8) & most;
    if (layer->codes && code >= layer->code_count)
        return false;
    if (layer->codes && layer->codes[code] != EPD_INK_WHITE)
        *pixel = epd_ink_nominal(layer->codes[code]);
    else if (layer->codes)
        return true;
    else if (most > 1)
        memset(pixel, (int)(code * UINT8_MAX / most), sizeof *pixel);
    else if (code == shape->format.ink_bit)
        *pixel = epd_ink_nominal(ink);
    return true;
}

/* A colour is drawn over black, as the controllers do. */
static enum epd_status draw(const struct layers *layers, struct epd_fitter *fitter,
                            struct epd_error *err)
{
    const struct epd_layout *black = &layers->of[EPD_INK_BLACK].shape.format.layout;
    const struct epd_raster raster = { .width = black->width, .height = black->height };
    EPD_TRY(epd_fitter_begin(fitter, &raster, err));
    struct epd_rgb *row = calloc(raster.width + 1, sizeof *row);
    if (!row)
        return epd_fail_memory(err);
    bool has_inks = true;
    for (unsigned y = 0; y < raster.height; y++) {
        memset(row, UINT8_MAX, raster.width * sizeof *row);
        for (enum epd_ink ink = 0; ink < EPD_INK_COUNT; ink++)
            for (size_t x = 0; layers->of[ink].array && x < raster.width; x++)
                has_inks &= draw_pixel(&layers->of[ink], ink, x, y, &row[x]);
        epd_fitter_add_row(fitter, y, (const uint8_t *)row, sizeof *row);
    }
    free(row);
    return has_inks
               ? EPD_OK
               : epd_fail(err, EPD_ERR_INPUT,
                          "it has pixels with a higher code than --codes lists; add their inks");
}

static double inked_share(const struct layer *layer)
{
    const struct epd_buffer *bytes = &layer->array->bytes;
    size_t inked = 0;
    for (size_t i = 0; i < bytes->size; i++)
        inked += (size_t)__builtin_popcount(bytes->bytes[i] ^
                                            (layer->shape.format.ink_bit ? 0 : UINT8_MAX));
    return (double)inked / (8.0 * (double)bytes->size);
}

/* Settles what the bytes cannot tell, and says what was assumed. */
static void guess_codes(const struct epd_layout *panel, struct layers *layers,
                        struct epd_buffer *doubt)
{
    struct layer *black = &layers->of[EPD_INK_BLACK];
    const struct epd_array_shape *shape = &black->shape;
    const char *joint = doubt->size ? ". It " : "";
    if (has_four_colors(&shape->format.layout) && shape->is_from_tool) {
        use_codes(black, good_display_codes, EPD_COUNT(good_display_codes));
        epd_buffer_printf(doubt,
                          "%sis read with Good Display's ink codes; for Waveshare's, add --codes "
                          "black,white,yellow,red",
                          joint);
    } else if (has_four_colors(&shape->format.layout)) {
        epd_buffer_printf(doubt,
                          "%sis read with the panel's ink codes, as Waveshare stores them; for "
                          "Good Display's, add --codes white,yellow,red,black",
                          joint);
    } else if (!shape->format.layout.plane_count && shape->bits > 1 &&
               (epd_palette_has(&panel->palette, EPD_INK_RED) ||
                epd_palette_has(&panel->palette, EPD_INK_YELLOW))) {
        epd_buffer_printf(
            doubt, "%sis read as greys; if its codes are inks, list them from 0 up with --codes",
            joint);
    }
    for (enum epd_ink ink = EPD_INK_RED; ink < EPD_INK_COUNT; ink++) {
        /* So much of a colour may well be the background, read as a negative. */
        if (!layers->of[ink].array || inked_share(&layers->of[ink]) < 1.0 / 3)
            continue;
        const char *name = epd_ink_name(ink);
        const bool is_set = shape->format.ink_bit;
        epd_buffer_printf(
            doubt,
            "%sis read with %d for ink, which gives much %s; for the reverse, add --codes %s,%s,%s",
            joint, is_set, name,
            (inked_share(black) > 0.5) != is_set ? "white,black" : "black,white",
            is_set ? name : "white", is_set ? "white" : name);
        break;
    }
}

/* A size that stands above the black array is also that of the others. */
static enum epd_status decode_pixels(const struct epd_source *source, struct layers *layers,
                                     struct epd_fitter *fitter, struct epd_buffer *doubt,
                                     struct epd_error *err)
{
    struct layer *black = &layers->of[EPD_INK_BLACK];
    EPD_TRY(find_shape(source, fitter, black, err));
    for (struct layer *layer = layers->of + 1; layer < layers->of + EPD_INK_COUNT; layer++) {
        if (!layer->array)
            continue;
        EPD_TRY(epd_array_check(layer->array, err));
        if (black->shape.format.layout.plane_count || black->shape.bits != 1)
            return epd_fail(err, EPD_ERR_INPUT,
                            "%s and %s have several bits to a pixel, so they are no pair; choose "
                            "one with --array",
                            black->array->name, layer->array->name);
        layer->shape = black->shape;
    }
    if (black->shape.has_stale_header)
        epd_buffer_printf(doubt,
                          "has an Image2Lcd header for another size, and is read as %ux%u; if it "
                          "comes out mirrored, add --flip h or v",
                          black->shape.format.layout.width, black->shape.format.layout.height);
    else if (black->shape.has_unstated_scan)
        epd_buffer_printf(
            doubt, "does not say how it was scanned; if it comes out mirrored, add --flip h or v");
    if (fitter->options->code_count)
        EPD_TRY(take_codes(fitter->options, layers, err));
    else if (!black->shape.is_ours)
        guess_codes(fitter->layout, layers, doubt);
    EPD_TRY(unpack(black, err));
    return draw(layers, fitter, err);
}

/* An array may hold a whole BMP, PNG or other file. Sets `is_file` if it does, sound or not. */
static enum epd_status decode_file(const struct epd_source *source, struct layer *layer,
                                   struct epd_fitter *fitter, struct epd_buffer *doubt,
                                   bool *is_file, struct epd_error *err)
{
    const struct epd_buffer *bytes = &layer->array->bytes;
    FILE *file = bytes->size ? fmemopen(bytes->bytes, bytes->size, "r") : NULL;
    if (!file)
        return EPD_OK;
    struct epd_input input;
    enum epd_status status = epd_input_open(&input, file, bytes->size + 1, err);
    if (status == EPD_OK)
        status = epd_input_fill(&input, err);
    const struct epd_format *format = status == EPD_OK ? epd_format_detect(&input) : NULL;
    if (format && format->decode != epd_decode_arrays) {
        status = format->decode(&input, fitter, err);
        *is_file = status == EPD_OK || !format->is_doubtful ||
                   find_shape(source, fitter, layer, NULL) != EPD_OK;
        if (*is_file)
            epd_buffer_printf(doubt, "%s", input.doubt);
        else
            epd_fitter_free(fitter);
    }
    epd_input_close(&input);
    fclose(file);
    return status;
}

static enum epd_status decode(const struct epd_source *source, struct layers *layers,
                              struct epd_fitter *fitter, struct epd_buffer *doubt,
                              struct epd_error *err)
{
    const struct epd_array *arrays[EPD_INK_COUNT] = { 0 };
    EPD_TRY(epd_arrays_choose(source, fitter->options, arrays, err));
    EPD_TRY(epd_array_check(arrays[EPD_INK_BLACK], err));
    const struct epd_array *colored = NULL;
    for (enum epd_ink ink = 0; ink < EPD_INK_COUNT; ink++) {
        layers->of[ink].array = arrays[ink];
        colored = ink != EPD_INK_BLACK && arrays[ink] ? arrays[ink] : colored;
    }
    bool is_file = false;
    const enum epd_status status = decode_file(source, layers->of, fitter, doubt, &is_file, err);
    if (is_file && colored)
        return epd_fail(
            err, EPD_ERR_INPUT,
            "%s is a whole picture file; choose it with --array, and add %s with --layer",
            arrays[EPD_INK_BLACK]->name, colored->name);
    return is_file ? status : decode_pixels(source, layers, fitter, doubt, err);
}

enum epd_status epd_decode_arrays(struct epd_input *input, struct epd_fitter *fitter,
                                  struct epd_error *err)
{
    struct epd_buffer content = { 0 }, doubt = { 0 };
    uint8_t chunk[16384];
    for (size_t size = 1; size && content.size <= EPD_MAX_SOURCE_BYTES && !content.failed;) {
        size = epd_input_read_some(input, chunk, sizeof chunk);
        epd_buffer_append(&content, chunk, size);
    }
    struct epd_source source = { 0 };
    struct layers layers = { 0 };
    enum epd_status status = epd_buffer_check(&content, err);
    if (ferror(input->file))
        status = epd_input_fail(input, err);
    if (status == EPD_OK)
        status = epd_source_parse("", content.bytes, content.size, &source, err);
    epd_buffer_free(&content);
    if (status == EPD_OK)
        status = decode(&source, &layers, fitter, &doubt, err);
    if (status == EPD_OK)
        snprintf(input->doubt, sizeof input->doubt, "%s", epd_buffer_text(&doubt));
    epd_buffer_free(&doubt);
    epd_frame_free(&layers.of[EPD_INK_BLACK].unpacked);
    epd_source_free(&source);
    return status;
}
