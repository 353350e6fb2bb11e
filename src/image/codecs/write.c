/* The files that `convert` writes. */
#include "epd/image.h"

#include "epd/firmware.h"
#include "image/dither/glass_tone.h"

#include <png.h>

const char *const epd_output_names[] = { "png", "pbm", "bin", "h", NULL };

static void append_png_bytes(png_structp png, png_bytep bytes, size_t size)
{
    epd_buffer_append(png_get_io_ptr(png), bytes, size);
}

static void flush_nothing(png_structp png)
{
    (void)png;
}

static void leave_png(png_structp png, png_const_charp message)
{
    epd_error_set(png_get_error_ptr(png), "cannot make the PNG: %s; try another output format",
                  message);
    png_longjmp(png, 1);
}

static void ignore_warning(png_structp png, png_const_charp message)
{
    (void)png;
    (void)message;
}

static void append_rows(const struct epd_frame *frame, const struct epd_plane *plane,
                        struct epd_buffer *rows)
{
    const struct epd_layout layout = { .width = frame->width,
                                       .height = frame->height,
                                       .ram_width = frame->width };
    epd_plane_pack(&layout, plane, frame, rows);
}

/* An ink's number is its palette index. Without `glass`, the inks have their nominal colours. */
static void write_png(png_structp png, png_infop info, const struct epd_frame *frame,
                      const struct epd_palette *glass, struct epd_buffer *rows)
{
    uint8_t highest = EPD_INK_WHITE;
    for (size_t i = 0; i < (size_t)frame->width * frame->height; i++)
        highest = frame->inks[i] > highest ? frame->inks[i] : highest;
    struct epd_plane plane = { .bits = highest < 2 ? 1 : highest < 4 ? 2 : 4 };
    png_color palette[EPD_INK_COUNT];
    for (enum epd_ink ink = 0; ink < EPD_INK_COUNT; ink++) {
        const struct epd_rgb color = glass ? epd_glass_ink_color(glass, ink) : epd_ink_nominal(ink);
        palette[ink] = (png_color){ color.r, color.g, color.b };
        plane.codes[ink] = (uint8_t)ink;
    }
    /* libpng's own packing branches on every pixel, which dithering makes a guess. */
    append_rows(frame, &plane, rows);
    if (rows->failed)
        png_error(png, "out of memory");
    png_set_IHDR(png, info, frame->width, frame->height, (int)plane.bits, PNG_COLOR_TYPE_PALETTE,
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_PLTE(png, info, palette, highest + 1);
    /* On dithered rows the default takes five times as long, to save 6%. */
    png_set_compression_level(png, 1);
    png_write_info(png, info);
    for (size_t y = 0; y < frame->height; y++)
        png_write_row(png, rows->bytes + y * png_get_rowbytes(png, info));
    png_write_end(png, NULL);
}

static bool try_to_write_png(png_structp png, png_infop info, const struct epd_frame *frame,
                             const struct epd_palette *glass, struct epd_buffer *rows)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    write_png(png, info, frame, glass, rows);
    return true;
}

static enum epd_status encode_png(const struct epd_frame *frame, const struct epd_palette *glass,
                                  struct epd_buffer *content, struct epd_error *err)
{
    png_structp png =
        png_create_write_struct(PNG_LIBPNG_VER_STRING, err, leave_png, ignore_warning);
    png_infop info = png_create_info_struct(png);
    png_set_write_fn(png, content, append_png_bytes, flush_nothing);
    struct epd_buffer rows = { 0 };
    const enum epd_status status = !info ? epd_fail_memory(err)
                                   : try_to_write_png(png, info, frame, glass, &rows)
                                       ? epd_buffer_check(content, err)
                                       : EPD_ERR_INPUT;
    png_destroy_write_struct(&png, &info);
    epd_buffer_free(&rows);
    return status;
}

enum epd_status epd_frame_encode_png(const struct epd_frame *frame, struct epd_buffer *content,
                                     struct epd_error *err)
{
    return encode_png(frame, NULL, content, err);
}

enum epd_status epd_picture_encode_glass(const struct epd_picture *picture,
                                         const struct epd_palette *palette,
                                         struct epd_buffer *content, struct epd_error *err)
{
    struct epd_frame upright;
    EPD_TRY(epd_frame_rotate(&picture->frame, (360 - picture->rotation) % 360, &upright, err));
    const enum epd_status status = encode_png(&upright, palette, content, err);
    epd_frame_free(&upright);
    return status;
}

static enum epd_status encode_pbm(const struct epd_frame *frame, struct epd_buffer *content,
                                  struct epd_error *err)
{
    for (size_t i = 0; i < (size_t)frame->width * frame->height; i++)
        if (frame->inks[i] != EPD_INK_BLACK && frame->inks[i] != EPD_INK_WHITE)
            return epd_fail(err, EPD_ERR_INPUT,
                            "PBM holds only black and white, and the picture has %s in it; write "
                            "a .png or .bin file instead",
                            epd_ink_name(frame->inks[i]));
    const struct epd_plane plane = { .bits = 1, .codes[EPD_INK_BLACK] = 1 };
    epd_buffer_printf(content, "P4\n%u %u\n", frame->width, frame->height);
    append_rows(frame, &plane, content);
    return EPD_OK;
}

static enum epd_status encode_preview(const struct epd_picture *picture,
                                      const struct epd_layout *layout, enum epd_output output,
                                      struct epd_buffer *content, struct epd_error *err)
{
    struct epd_buffer packed = { 0 };
    struct epd_frame native = { 0 }, upright = { 0 };
    epd_layout_pack(layout, &picture->frame, &packed);
    enum epd_status status = epd_buffer_check(&packed, err);
    if (status == EPD_OK)
        status = epd_layout_unpack(layout, packed.bytes, packed.size, &native, err);
    if (status == EPD_OK)
        status = epd_frame_rotate(&native, (360 - picture->rotation) % 360, &upright, err);
    if (status == EPD_OK)
        status = output == EPD_OUTPUT_PNG ? epd_frame_encode_png(&upright, content, err)
                                          : encode_pbm(&upright, content, err);
    epd_frame_free(&upright);
    epd_frame_free(&native);
    epd_buffer_free(&packed);
    return status;
}

enum epd_status epd_picture_encode(const struct epd_picture *picture,
                                   const struct epd_layout *layout, enum epd_output output,
                                   const char *name, struct epd_buffer *content,
                                   struct epd_error *err)
{
    if (picture->frame.width != layout->width || picture->frame.height != layout->height)
        return epd_fail(err, EPD_ERR_INPUT,
                        "a %ux%u patch cannot be saved for a %ux%u panel; fit it to the panel",
                        picture->frame.width, picture->frame.height, layout->width, layout->height);
    if (output == EPD_OUTPUT_PLANES)
        epd_layout_pack(layout, &picture->frame, content);
    else if (output == EPD_OUTPUT_HEADER)
        EPD_TRY(epd_firmware_encode(picture, layout, EPD_PACKING_PLANES, name, content, err));
    else
        EPD_TRY(encode_preview(picture, layout, output, content, err));
    return epd_buffer_check(content, err);
}
