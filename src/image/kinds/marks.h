/* Decides for each pixel alone whether it is paper, or how far a pen has covered it. */
#ifndef EPD_IMAGE_KINDS_MARKS_H
#define EPD_IMAGE_KINDS_MARKS_H

#include "papers.h"

/* A pen that is nearer to its paper is faint, like the grid of a chart. */
enum { EPD_CLEAR_CONTRAST = 54 };

enum epd_mark_kind {
    EPD_MARK_PAPER,
    EPD_MARK_FRINGE, /* the soft rim of something drawn */
    EPD_MARK_DRAWN,
};

enum {
    EPD_STROKE_CLEAR = 1,  /* one paper lies all around it, and little else touches it */
    EPD_STROKE_BARE = 2,   /* it gets no rim, as it runs between two papers or is hatching */
    EPD_STROKE_LETTER = 4, /* it is low enough for a letter or a word */
};

/* The width of a shape that is not thin. It gets an ink only if it has about that colour. */
enum { EPD_WIDE = UINT8_MAX };

struct epd_mark {
    uint32_t paper;
    struct epd_rgb pen;
    uint8_t cover; /* how much of the pixel the pen took, in 255ths */
    uint8_t kind;
    bool is_at_border; /* of two papers */
    bool is_in_photo;  /* epd_photos_find() tells */
    /* epd_strokes_find() fills in the rest. */
    uint8_t width;  /* of the stroke, in tenths of a pixel; 0 if the pixel is in none */
    uint8_t stroke; /* EPD_STROKE_... */
    uint8_t round;  /* of the search, in which the pixel was last visited */
};

/* Fills in one mark for each pixel. */
void epd_marks_find(struct epd_mark *marks, const struct epd_bitmap *bitmap,
                    const struct epd_papers *papers);

/* A sum of the ways from the paper to several pixels. It cancels the noise of JPEG, and the
 * coloured fringes of text that was drawn for an LCD. */
struct epd_way {
    float r, g, b;
};

static inline void epd_way_add(struct epd_way *way, struct epd_rgb paper, struct epd_rgb color)
{
    way->r += (float)(color.r - paper.r);
    way->g += (float)(color.g - paper.g);
    way->b += (float)(color.b - paper.b);
}

/* The colour that lies `distance` from the paper along the way. */
struct epd_rgb epd_way_follow(struct epd_way way, struct epd_rgb paper, float distance);

#endif
