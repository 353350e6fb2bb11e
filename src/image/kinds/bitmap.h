/* A canvas as sRGB values, in which differences are about as large as they look. */
#ifndef EPD_IMAGE_KINDS_BITMAP_H
#define EPD_IMAGE_KINDS_BITMAP_H

#include "image/linear_light.h"

#include <stdlib.h>
#include <sys/param.h>

/* Colours no further apart than this count as one. */
enum { EPD_FLAT_TOLERANCE = 10 };

struct epd_bitmap {
    int width, height;
    struct epd_rgb *pixels;
    uint8_t *noises; /* for each pixel: how far lossy compression may have moved it */
    bool is_noisy, was_shrunk;
};

struct epd_spot {
    int x, y;
};

struct epd_box {
    int left, top, width, height;
};

static inline struct epd_box epd_box_at(struct epd_spot spot)
{
    return (struct epd_box){ spot.x, spot.y, 1, 1 };
}

static inline void epd_box_include(struct epd_box *box, struct epd_spot spot)
{
    const int left = MIN(box->left, spot.x), top = MIN(box->top, spot.y);
    *box = (struct epd_box){ left, top, MAX(box->left + box->width, spot.x + 1) - left,
                             MAX(box->top + box->height, spot.y + 1) - top };
}

/* Right, left, down and up, and then the diagonals. */
extern const struct epd_spot epd_neighbors[8];
enum { EPD_SIDES = 4 };

static inline struct epd_spot epd_spot_beside(struct epd_spot spot, size_t side)
{
    return (struct epd_spot){ spot.x + epd_neighbors[side].x, spot.y + epd_neighbors[side].y };
}

/* Free the bitmap after a failure too. */
enum epd_status epd_bitmap_init(struct epd_bitmap *bitmap, const struct epd_canvas *canvas,
                                bool is_noisy, struct epd_error *err);
void epd_bitmap_free(struct epd_bitmap *bitmap);

/* The way from one colour to another: luma, and the two chromas at half weight, since JPEG blurs
 * them and the eye does too. From black to white is 255 long. */
struct epd_shift {
    float luma, blue, red;
};

static inline struct epd_shift epd_shift_of(float r, float g, float b)
{
    const float luma = 0.299F * r + 0.587F * g + 0.114F * b;
    return (struct epd_shift){ luma, 0.282F * (b - luma), 0.357F * (r - luma) };
}

static inline float epd_luma_of(struct epd_rgb color)
{
    return epd_shift_of(color.r, color.g, color.b).luma;
}

static inline struct epd_shift epd_shift_between(struct epd_rgb from, struct epd_rgb to)
{
    return epd_shift_of((float)(to.r - from.r), (float)(to.g - from.g), (float)(to.b - from.b));
}

static inline float epd_shift_dot(struct epd_shift a, struct epd_shift b)
{
    return a.luma * b.luma + a.blue * b.blue + a.red * b.red;
}

static inline float epd_shift_length(struct epd_shift shift)
{
    return sqrtf(epd_shift_dot(shift, shift));
}

static inline bool epd_colors_within(struct epd_rgb a, struct epd_rgb b, float distance)
{
    const struct epd_shift step = epd_shift_between(a, b);
    return epd_shift_dot(step, step) <= distance * distance;
}

/* By channel, since dark or pale colours of one luma are near in any other measure. */
static inline int epd_largest_difference(struct epd_rgb a, struct epd_rgb b)
{
    return MAX(abs(a.r - b.r), MAX(abs(a.g - b.g), abs(a.b - b.b)));
}

static inline size_t epd_bitmap_size(const struct epd_bitmap *bitmap)
{
    return (size_t)bitmap->width * (size_t)bitmap->height;
}

/* The index of the pixel at x, y, or of the nearest one inside the bitmap. */
static inline size_t epd_bitmap_index(const struct epd_bitmap *bitmap, int x, int y)
{
    return (size_t)MAX(0, MIN(y, bitmap->height - 1)) * (size_t)bitmap->width +
           (size_t)MAX(0, MIN(x, bitmap->width - 1));
}

#endif
