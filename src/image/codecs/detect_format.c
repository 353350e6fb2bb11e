/* Tells formats apart by their content. */
#include "decoders.h"

#include "epd/source_code.h"

#include <string.h>
#include <sys/param.h>

static const struct signature {
    const char *start; /* '?' stands for any byte */
    struct epd_format format;
} signatures[] = {
    { "\x89PNG", { "png", epd_decode_png, NULL, false } },
    { "\xff\xd8\xff???JFIF", { "jpeg", epd_decode_jpeg, NULL, false } },
    { "\xff\xd8\xff???Exif", { "jpeg", epd_decode_jpeg, NULL, false } },
    { "\xff\xd8", { "jpeg", epd_decode_jpeg, NULL, true } },
    { "RIFF????WEBP", { "webp", epd_decode_webp, NULL, false } },
    { "GIF8?a", { "gif", epd_decode_gif, NULL, false } },
    { "BM", { "bmp", epd_decode_bmp, NULL, true } },
    { "P1", { "pbm", epd_decode_pnm, NULL, true } },
    { "P2", { "pgm", epd_decode_pnm, NULL, true } },
    { "P3", { "ppm", epd_decode_pnm, NULL, true } },
    { "P4", { "pbm", epd_decode_pnm, NULL, true } },
    { "P5", { "pgm", epd_decode_pnm, NULL, true } },
    { "P6", { "ppm", epd_decode_pnm, NULL, true } },
    { "%PDF-", { "PDF", NULL, "pdftoppm -singlefile FILE", false } },
    { "II*", { "TIFF", NULL, "convert FILE -auto-orient png:-", true } },
    { "MM?*", { "TIFF", NULL, "convert FILE -auto-orient png:-", true } },
    { "\xff\x0a", { "JPEG XL", NULL, "vips copy FILE .png", true } },
    { "????JXL ", { "JPEG XL", NULL, "vips copy FILE .png", false } },
};

static const struct epd_format heic = { "HEIC", NULL, "convert FILE png:-", false };
static const struct epd_format avif = { "AVIF", NULL, "convert FILE png:-", false };
static const struct epd_format svg = { "SVG", NULL, "rsvg-convert FILE", false };
static const struct epd_format xbm = { "xbm", epd_decode_arrays, NULL, true };
static const struct epd_format array = { "array", epd_decode_arrays, NULL, true };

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
    if (mentions(input, PROLOGUE_END, "<svg"))
        return &svg;
    if (!epd_source_detect(input->head, input->head_size))
        return NULL;
    return mentions(input, PROLOGUE_END, "_bits[") ? &xbm : &array;
}
