/* Finds what text and lines can be drawn on: backgrounds, boxes and bars. */
#ifndef EPD_IMAGE_KINDS_PAPERS_H
#define EPD_IMAGE_KINDS_PAPERS_H

#include "bitmap.h"

/* What is thinner than this many pixels everywhere may be a stroke, and is no paper. */
enum { EPD_PAPER_SIDE = 10 };

struct epd_paper {
    struct epd_rgb color;
    bool is_flat; /* and not a band of a gradient, or an even patch in a photo */
    size_t size;  /* in pixels */
};

/* Starts zeroed. Free it after a failure too. */
struct epd_papers {
    struct epd_paper *list; /* the first is a white one, for a picture that has no other */
    size_t count;
    uint32_t *nearest; /* for each pixel, a place in `list` */
    size_t flat_size;  /* the pixels in all areas of one colour, thin ones too */
};

/* A quick look: the share of the bitmap that lies in small squares of one colour. */
float epd_papers_estimate(const struct epd_bitmap *bitmap, float tolerance);
enum epd_status epd_papers_find(struct epd_papers *papers, const struct epd_bitmap *bitmap,
                                struct epd_error *err);
void epd_papers_free(struct epd_papers *papers);

#endif
