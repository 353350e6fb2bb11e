/* Layouts and pictures for the image tests. */
#ifndef EPD_TEST_SAMPLES_H
#define EPD_TEST_SAMPLES_H

#include "epd/image.h"

#include <criterion/criterion.h>

/* Tests write an ink as a letter: # black, . white, R Y G B O, d dark grey, l light grey. */
extern const char ink_letters[];

/* One four-bit plane, in which an ink's code is its place in `inks`. */
struct epd_layout layout_of(unsigned width, unsigned height, const char *inks);
/* `letters` holds the rows one after the other. */
struct epd_frame frame_of(unsigned width, const char *letters);
/* Frees the frame. */
void expect_frame(struct epd_frame *frame, unsigned width, const char *letters);

enum epd_status read_bytes(const void *bytes, size_t size, const char *name,
                           const struct epd_layout *layout,
                           const struct epd_picture_options *options, struct epd_picture *picture,
                           struct epd_error *err);
/* These two run a PPM through the pipeline, which must succeed. */
struct epd_picture convert_pixels(const struct epd_rgb *pixels, unsigned width, unsigned height,
                                  const struct epd_layout *layout,
                                  const struct epd_picture_options *options);
struct epd_picture convert_letters(unsigned width, const char *letters,
                                   const struct epd_layout *layout,
                                   const struct epd_picture_options *options);

#endif
