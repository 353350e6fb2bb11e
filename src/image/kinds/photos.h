/* Finds the photos and the shaded drawings in a graphic. They are left to dithering. */
#ifndef EPD_IMAGE_KINDS_PHOTOS_H
#define EPD_IMAGE_KINDS_PHOTOS_H

#include "marks.h"

/* Sets `is_in_photo` in each mark, and takes `is_flat` from the even patches of a photo. */
enum epd_status epd_photos_find(struct epd_mark *marks, const struct epd_bitmap *bitmap,
                                struct epd_papers *papers, struct epd_error *err);

#endif
