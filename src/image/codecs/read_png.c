#include "decoders.h"

#include <ctype.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

struct reader {
    struct epd_input *input;
    struct epd_error *err;
    png_structp png;
    png_infop info;
    uint8_t *rows;
    bool has_bad_profile; /* libpng drops one with only a warning */
};

static void on_error(png_structp png, png_const_charp message)
{
    const struct reader *reader = png_get_error_ptr(png);
    (void)epd_fail_damaged(reader->err, "PNG", message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message)
{
    struct reader *reader = png_get_error_ptr(png);
    reader->has_bad_profile |= strncmp(message, "iCCP", 4) == 0;
}

static void on_read(png_structp png, png_bytep bytes, size_t size)
{
    const struct reader *reader = png_get_io_ptr(png);
    if (epd_input_read(reader->input, bytes, size, reader->err) != EPD_OK)
        png_longjmp(png, 1);
}

/* ImageMagick puts eXIf after the pixels, but fitting needs it first. */
static unsigned find_late_orientation(const struct epd_input *input)
{
    enum { SIGNATURE_SIZE = 8, CRC_SIZE = 4 };
    uint8_t header[8], exif[4096];
    for (uint64_t at = SIGNATURE_SIZE; epd_input_peek(input, at, header, sizeof header);) {
        const uint64_t length = png_get_uint_32(header);
        const size_t wanted = (size_t)MIN(length, sizeof exif);
        at += sizeof header;
        if (memcmp(header + 4, "eXIf", 4) == 0 && epd_input_peek(input, at, exif, wanted))
            return epd_exif_orientation(exif, wanted);
        if (memcmp(header + 4, "IEND", 4) == 0 || !isalpha(header[4]))
            break;
        at += length + CRC_SIZE;
    }
    return 0;
}

static struct epd_color_tags color_tags(const struct reader *reader)
{
    const bool has_color = png_get_color_type(reader->png, reader->info) & PNG_COLOR_MASK_COLOR;
    struct epd_color_tags tags = { .model = has_color ? EPD_MODEL_RGB : EPD_MODEL_GRAY };
    png_charp name;
    int compression;
    png_bytep icc;
    png_uint_32 icc_size;
    if (png_get_iCCP(reader->png, reader->info, &name, &compression, &icc, &icc_size)) {
        tags.icc = icc;
        tags.icc_size = icc_size;
    } else if (reader->has_bad_profile) {
        tags.icc = (const uint8_t *)"";
    }
    /* The only chunk that is kept as unknown is cICP, which libpng reads from 1.6.45 on. */
    png_unknown_chunkp chunks;
    if (png_get_unknown_chunks(reader->png, reader->info, &chunks) > 0 && chunks->size == 4)
        tags.code_points = chunks->data;
    return tags;
}

static struct epd_raster read_header(struct reader *reader)
{
    png_structp png = reader->png;
    png_set_read_fn(png, reader, on_read);
    /* Our own limits are lower, and their message is clearer. */
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    /* By default a damaged tRNS or eXIf chunk is dropped, which would change the picture. */
    png_set_crc_action(png, PNG_CRC_ERROR_QUIT, PNG_CRC_ERROR_QUIT);
    /* Text is skipped without being inflated. */
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_AS_DEFAULT, (png_const_bytep) "eXIf\0iCCP",
                                2);
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_ALWAYS, (png_const_bytep) "cICP", 1);
    png_read_info(png, reader->info);

    png_bytep exif = NULL;
    png_uint_32 exif_size = 0;
    const unsigned orientation = png_get_eXIf_1(png, reader->info, &exif_size, &exif)
                                     ? epd_exif_orientation(exif, exif_size)
                                     : find_late_orientation(reader->input);
    return (struct epd_raster){ .width = png_get_image_width(png, reader->info),
                                .height = png_get_image_height(png, reader->info),
                                .orientation = reader->input->is_upright ? 0 : orientation,
                                .colors = color_tags(reader) };
}

static enum epd_status read_picture(struct reader *reader, struct epd_fitter *fitter)
{
    png_structp png = reader->png;
    const struct epd_raster raster = read_header(reader);
    EPD_TRY(epd_fitter_begin(fitter, &raster, reader->err));

    png_set_expand(png);
    png_set_scale_16(png);
    const int passes = png_set_interlace_handling(png);
    png_read_update_info(png, reader->info);
    const unsigned channels = png_get_channels(png, reader->info);
    const size_t row_size = png_get_rowbytes(png, reader->info);
    const size_t rows_held = passes > 1 ? raster.height : 1;
    EPD_TRY(epd_decode_check_memory((uint64_t)rows_held * row_size, "interlaced PNG", reader->err));
    reader->rows = calloc(rows_held, row_size);
    if (!reader->rows)
        return epd_fail_memory(reader->err);

    for (int pass = 1; pass <= passes; pass++) {
        for (unsigned y = 0; y < raster.height; y++) {
            uint8_t *row = reader->rows + y % rows_held * row_size;
            png_read_row(png, row, NULL);
            if (pass == passes)
                epd_fitter_add_row(fitter, y, row, channels);
        }
    }
    png_read_end(png, NULL);
    return EPD_OK;
}

static enum epd_status catch_errors(struct reader *reader, struct epd_fitter *fitter)
{
    if (setjmp(png_jmpbuf(reader->png)))
        return EPD_ERR_INPUT;
    return read_picture(reader, fitter);
}

enum epd_status epd_decode_png(struct epd_input *input, struct epd_fitter *fitter,
                               struct epd_error *err)
{
    struct reader reader = { .input = input, .err = err };
    reader.png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &reader, on_error, on_warning);
    reader.info = png_create_info_struct(reader.png);
    const enum epd_status status =
        reader.info ? catch_errors(&reader, fitter) : epd_fail_memory(err);
    png_destroy_read_struct(&reader.png, &reader.info, NULL);
    free(reader.rows);
    return status;
}
