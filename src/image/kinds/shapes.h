/* Joins neighbouring marks of one pen into a shape, and measures it. */
#ifndef EPD_IMAGE_KINDS_SHAPES_H
#define EPD_IMAGE_KINDS_SHAPES_H

#include "marks.h"

/* What the drawn pixels of a shape come to. */
struct epd_tally {
    float drawn, at_border, in_photo; /* pixels */
    float outline, touching;       /* sides of pixels: all outer ones, and those at another shape */
    float width, contrast, spread; /* the last is the deviation of the contrast */
    struct epd_rgb paper, pen;
    struct epd_box box;
};

/* Borrows all that it points to. `spots` has room for every pixel. */
struct epd_shape {
    const struct epd_bitmap *bitmap;
    const struct epd_papers *papers;
    struct epd_mark *marks;
    struct epd_spot *spots;
    size_t count;
    uint8_t round; /* a mark is taken only if it was last visited in an earlier one */
};

static inline struct epd_mark *epd_shape_mark(const struct epd_shape *shape, struct epd_spot spot)
{
    return &shape->marks[epd_bitmap_index(shape->bitmap, spot.x, spot.y)];
}

/* The way from a mark's paper to its pen. */
static inline struct epd_shift epd_shape_pen(const struct epd_shape *shape,
                                             const struct epd_mark *mark)
{
    return epd_shift_between(shape->papers->list[mark->paper].color, mark->pen);
}

/* Whether two pens lead the same way, and about as far. */
static inline bool epd_pens_agree(struct epd_shift a, struct epd_shift b)
{
    return epd_shift_dot(a, b) > 0.45F * MAX(epd_shift_dot(a, a), epd_shift_dot(b, b));
}

/* Makes `shape` the one that the drawn pixel `seed` belongs to. */
struct epd_tally epd_shape_gather(struct epd_shape *shape, struct epd_spot seed);
/* The side of the largest drawn square that has this top left corner, up to a paper's. */
int epd_shape_square_at(const struct epd_shape *shape, struct epd_spot corner);
/* How many pixels are drawn on a line of EPD_CROWD_SIDE across the shape and its neighbours. */
enum { EPD_CROWD_SIDE = 15 };
float epd_shape_crowding(const struct epd_shape *shape, const struct epd_tally *tally);

#endif
