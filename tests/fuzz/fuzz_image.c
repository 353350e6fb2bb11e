/* Feeds the parsers that are our own (BMP, PNM, EXIF, raw planes) and the pipeline behind them.
 * The first two bytes choose the options; the rest is the file. */
#include "fuzz.h"

#include "epd/image.h"

#include "image/codecs/decoders.h"

#include <stdlib.h>

static const struct epd_layout layout = {
    .width = 13,
    .height = 6,
    .ram_width = 16,
    .mirror_x = true,
    .palette = { .count = 3, .inks = { EPD_INK_BLACK, EPD_INK_WHITE, EPD_INK_RED } },
    .plane_count = 2,
    .planes = { { "bw", 1, { [EPD_INK_WHITE] = 1, [EPD_INK_RED] = 1 }, 1 },
                { "red", 1, { [EPD_INK_RED] = 1 }, 0 } },
};

/* In a compressed format a few bytes can rightly stand for a huge picture, which only slows the
 * search. The libraries that decode most of those have fuzzers of their own. */
static bool may_be_huge(const uint8_t *file, size_t size)
{
    const struct epd_format *format =
        epd_format_detect(&(struct epd_input){ .head = (uint8_t *)file, .head_size = size });
    if (!format || format->decode == epd_decode_pnm)
        return false;
    if (format->decode != epd_decode_bmp)
        return true;
    enum { WIDTH_AT = 18, HEIGHT_AT = 22, COMPRESSION_AT = 30 };
    const bool has_runs =
        size > COMPRESSION_AT && (file[COMPRESSION_AT] == 1 || file[COMPRESSION_AT] == 2);
    return has_runs && (file[WIDTH_AT + 1] || file[HEIGHT_AT + 1] != file[HEIGHT_AT + 2]);
}

static struct epd_picture_options options_from(const uint8_t *choices)
{
    /* Making the blue-noise tile would take most of the time. */
    static const enum epd_dither dithers[] = { EPD_DITHER_FLOYD_STEINBERG, EPD_DITHER_STUCKI,
                                               EPD_DITHER_BAYER, EPD_DITHER_THRESHOLD };
    struct epd_picture_options options = epd_picture_defaults();
    options.fit = (enum epd_fit)(choices[0] & 3);
    options.dither = dithers[choices[0] >> 2 & 3];
    options.rotate = choices[0] & 0x10 ? (choices[0] >> 5 & 3) * 90 : EPD_ROTATE_AUTO;
    options.flip_x = choices[1] & 1;
    options.flip_y = choices[1] & 2;
    options.invert = choices[1] & 4;
    options.keep_size = choices[1] & 8;
    options.kind = choices[1] & 0x10 ? EPD_KIND_GRAPHIC : EPD_KIND_AUTO;
    options.gravity = (enum epd_gravity)((choices[1] >> 5) + (choices[0] >> 7));
    return options;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 3 || may_be_huge(data + 2, size - 2))
        return 0;
    if (epd_exif_orientation(data + 2, size - 2) > 8)
        abort();

    FILE *file = fmemopen((void *)(data + 2), size - 2, "r");
    if (!file)
        return 0;
    const struct epd_picture_options options = options_from(data);
    struct epd_picture picture;
    struct epd_error err = { 0 };
    if (epd_picture_read(file, "input", &layout, &options, &picture, &err) == EPD_OK)
        for (size_t i = 0; i < (size_t)picture.frame.width * picture.frame.height; i++)
            if (!epd_palette_has(&layout.palette, picture.frame.inks[i]))
                abort();
    epd_frame_free(&picture.frame);
    fclose(file);
    return 0;
}
