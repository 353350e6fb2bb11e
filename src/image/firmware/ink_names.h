/* Which arrays together make one picture, by the inks in their names. */
#ifndef EPD_IMAGE_FIRMWARE_INK_NAMES_H
#define EPD_IMAGE_FIRMWARE_INK_NAMES_H

#include "epd/image.h"
#include "epd/source_code.h"

/* Sets the picture's array for each ink that has one. An array with all inks counts as black. */
enum epd_status epd_arrays_choose(const struct epd_source *source,
                                  const struct epd_picture_options *options,
                                  const struct epd_array *arrays[EPD_INK_COUNT],
                                  struct epd_error *err);

#endif
