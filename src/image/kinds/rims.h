/* Keeps the rims around strokes from changing the tone of the area that they lie in. */
#ifndef EPD_IMAGE_KINDS_RIMS_H
#define EPD_IMAGE_KINDS_RIMS_H

#include "bitmap.h"

/* A ring is the square of the distance to a stroke, in pixels. */
enum { EPD_LINE_RING = 2, EPD_LETTER_RING = 5 };

struct epd_rim {
    uint8_t ring; /* 0 if the pixel is in no rim */
    uint8_t ink;
    uint8_t change; /* in tone, from the paper to the ink, in 255ths */
};

/* Takes off outer rings where rims are crowded. Each pixel has one entry in `rims`. */
enum epd_status epd_rims_trim(struct epd_rim *rims, const struct epd_bitmap *bitmap,
                              struct epd_error *err);

#endif
