#include "samples.h"

#include <string.h>

const char ink_letters[] = "#.RYGBOdl";

static enum epd_ink ink_of(char letter)
{
    return (enum epd_ink)(strchr(ink_letters, letter) - ink_letters);
}

struct epd_layout layout_of(unsigned width, unsigned height, const char *inks)
{
    struct epd_layout layout = { width, height, width, .plane_count = 1,
                                 .planes = { { "color", .bits = 4 } } };
    for (; *inks; inks++) {
        layout.planes[0].codes[ink_of(*inks)] = layout.palette.count;
        layout.palette.inks[layout.palette.count++] = ink_of(*inks);
    }
    return layout;
}

struct epd_frame frame_of(unsigned width, const char *letters)
{
    struct epd_frame frame;
    cr_assert_eq(epd_frame_create(&frame, width, strlen(letters) / width, EPD_INK_WHITE, NULL),
                 EPD_OK);
    for (size_t i = 0; letters[i]; i++)
        frame.inks[i] = ink_of(letters[i]);
    return frame;
}

void expect_frame(struct epd_frame *frame, unsigned width, const char *letters)
{
    struct epd_buffer got = { 0 };
    for (size_t i = 0; i < (size_t)frame->width * frame->height; i++)
        epd_buffer_append(&got, &ink_letters[frame->inks[i]], 1);
    cr_expect_eq(frame->width, width);
    cr_expect_str_eq(epd_buffer_text(&got), letters, "got %s, not %s", epd_buffer_text(&got),
                     letters);
    epd_buffer_free(&got);
    epd_frame_free(frame);
}

enum epd_status read_bytes(const void *bytes, size_t size, const char *name,
                           const struct epd_layout *layout,
                           const struct epd_picture_options *options, struct epd_picture *picture,
                           struct epd_error *err)
{
    const struct epd_picture_options defaults = epd_picture_defaults();
    FILE *file = fmemopen((void *)bytes, size, "r");
    cr_assert_not_null(file);
    const enum epd_status status =
        epd_picture_read(file, name, layout, options ? options : &defaults, picture, err);
    fclose(file);
    return status;
}

struct epd_picture convert_pixels(const struct epd_rgb *pixels, unsigned width, unsigned height,
                                  const struct epd_layout *layout,
                                  const struct epd_picture_options *options)
{
    struct epd_buffer ppm = { 0 };
    epd_buffer_printf(&ppm, "P6 %u %u 255\n", width, height);
    epd_buffer_append(&ppm, pixels, (size_t)width * height * sizeof *pixels);
    struct epd_picture picture;
    struct epd_error err = { 0 };
    cr_assert_eq(read_bytes(ppm.bytes, ppm.size, "test", layout, options, &picture, &err), EPD_OK,
                 "%s", err.message);
    epd_buffer_free(&ppm);
    return picture;
}

struct epd_picture convert_letters(unsigned width, const char *letters,
                                   const struct epd_layout *layout,
                                   const struct epd_picture_options *options)
{
    struct epd_rgb pixels[256];
    cr_assert_leq(strlen(letters), EPD_COUNT(pixels));
    for (size_t i = 0; letters[i]; i++)
        pixels[i] = epd_ink_nominal(ink_of(letters[i]));
    return convert_pixels(pixels, width, strlen(letters) / width, layout, options);
}
