/* Tells formats apart by their content. */
#include "decoders.h"

#include "epd/source_code.h"

#include <string.h>
#include <sys/param.h>

static enum epd_status refuse_jpeg_xl(struct epd_input *input, struct epd_fitter *fitter,
                                      struct epd_error *err)
{
    (void)input;
    (void)fitter;
    return epd_fail(err, EPD_ERR_INPUT,
                    "epdctl does not read JPEG XL; convert it in a pipe: vips copy FILE .png | "
                    "epdctl show -");
}

static const struct signature {
    const char *start; /* '?' stands for any byte */
    struct epd_format format;
} signatures[] = {
    { "\x89PNG", { "png", epd_decode_png, .is_doubtful = false } },
    { "\xff\xd8\xff???JFIF", { "jpeg", epd_decode_jpeg, .is_doubtful = false } },
    { "\xff\xd8\xff???Exif", { "jpeg", epd_decode_jpeg, .is_doubtful = false } },
    { "\xff\xd8", { "jpeg", epd_decode_jpeg, .is_doubtful = true } },
    { "RIFF????WEBP", { "webp", epd_decode_webp, .is_doubtful = false } },
    { "GIF8?a", { "gif", epd_decode_gif, .is_doubtful = false } },
    { "BM", { "bmp", epd_decode_bmp, .is_doubtful = true } },
    { "P1", { "pbm", epd_decode_pnm, .is_doubtful = true } },
    { "P2", { "pgm", epd_decode_pnm, .is_doubtful = true } },
    { "P3", { "ppm", epd_decode_pnm, .is_doubtful = true } },
    { "P4", { "pbm", epd_decode_pnm, .is_doubtful = true } },
    { "P5", { "pgm", epd_decode_pnm, .is_doubtful = true } },
    { "P6", { "ppm", epd_decode_pnm, .is_doubtful = true } },
    { "%PDF-", { "pdf", epd_decode_pdf, .has_pages = true } },
    { "II*", { "tiff", epd_decode_tiff, .is_doubtful = true, .has_pages = true } },
    { "II+", { "tiff", epd_decode_tiff, .is_doubtful = true, .has_pages = true } },
    { "MM?*", { "tiff", epd_decode_tiff, .is_doubtful = true, .has_pages = true } },
    { "MM?+", { "tiff", epd_decode_tiff, .is_doubtful = true, .has_pages = true } },
    { "\xff\x0a", { "jxl", refuse_jpeg_xl, .is_doubtful = true } },
    { "????JXL ", { "jxl", refuse_jpeg_xl, .is_doubtful = false } },
};

static const struct epd_format heic = { "heic", epd_decode_heif, .has_pages = true };
static const struct epd_format avif = { "avif", epd_decode_heif, .has_pages = true };
static const struct epd_format svg = { "svg", epd_decode_svg, .is_doubtful = false };
static const struct epd_format xbm = { "xbm", epd_decode_arrays, .is_doubtful = true };
static const struct epd_format array = { "array", epd_decode_arrays, .is_doubtful = true };

static bool starts_with(const struct epd_input *input, const char *start)
{
    for (size_t i = 0; start[i]; i++)
        if (i >= input->head_size || (start[i] != '?' && (uint8_t)start[i] != input->head[i]))
            return false;
    return true;
}

static bool mentions(const struct epd_input *input, size_t within, const char *word)
{
    return memmem(input->head, MIN(within, input->head_size), word, strlen(word)) != NULL;
}

const struct epd_format *epd_format_detect(const struct epd_input *input)
{
    for (size_t i = 0; i < EPD_COUNT(signatures); i++)
        if (starts_with(input, signatures[i].start))
            return &signatures[i].format;

    enum { BRANDS_END = 48, PROLOGUE_END = 4096 };
    if (starts_with(input, "????ftyp")) {
        if (mentions(input, BRANDS_END, "avi"))
            return &avif;
        if (mentions(input, BRANDS_END, "hei") || mentions(input, BRANDS_END, "mif1"))
            return &heic;
    }
    if (mentions(input, starts_with(input, "<") ? SIZE_MAX : PROLOGUE_END, "<svg"))
        return &svg;
    if (!epd_source_detect(input->head, input->head_size))
        return NULL;
    return mentions(input, PROLOGUE_END, "_bits[") ? &xbm : &array;
}
