#include "bitmap.h"

#include <stdlib.h>

/* JPEG rings around a hard edge, by about this part of it, all over its block. Colour is stored in
 * blocks of twice the side. */
enum { BLOCK_SIDE = 8, HARD_EDGE = 48, RINGING_DIVISOR = 12 };

const struct epd_spot epd_neighbors[8] = { { 1, 0 }, { -1, 0 }, { 0, 1 },  { 0, -1 },
                                           { 1, 1 }, { -1, 1 }, { 1, -1 }, { -1, -1 } };

static void estimate_noise(const struct epd_bitmap *bitmap, int left, int top)
{
    int edge = 0;
    for (int i = 0; i < 4 * BLOCK_SIDE * BLOCK_SIDE; i += 3) {
        const int x = left - BLOCK_SIDE / 2 + i % (2 * BLOCK_SIDE);
        const int y = top - BLOCK_SIDE / 2 + i / (2 * BLOCK_SIDE);
        const struct epd_rgb own = bitmap->pixels[epd_bitmap_index(bitmap, x, y)];
        const struct epd_rgb other = bitmap->pixels[epd_bitmap_index(bitmap, x - 1, y - 1)];
        edge = MAX(edge, epd_largest_difference(own, other));
    }
    for (int i = 0; edge >= HARD_EDGE && i < BLOCK_SIDE * BLOCK_SIDE; i++)
        bitmap->noises[epd_bitmap_index(bitmap, left + i % BLOCK_SIDE, top + i / BLOCK_SIDE)] =
            (uint8_t)(edge / RINGING_DIVISOR);
}

enum epd_status epd_bitmap_init(struct epd_bitmap *bitmap, const struct epd_canvas *canvas,
                                bool is_noisy, struct epd_error *err)
{
    *bitmap = (struct epd_bitmap){ .width = (int)canvas->width,
                                   .height = (int)canvas->height,
                                   .is_noisy = is_noisy };
    const size_t size = epd_bitmap_size(bitmap);
    bitmap->pixels = calloc(size, sizeof *bitmap->pixels);
    bitmap->noises = calloc(size, sizeof *bitmap->noises);
    if (!bitmap->pixels || !bitmap->noises)
        return epd_fail_memory(err);
    struct epd_encoder encoder;
    epd_encoder_init(&encoder);
    for (size_t i = 0; i < size; i++)
        bitmap->pixels[i] = epd_encoder_color(&encoder, canvas->pixels[i]);
    for (int top = 0; is_noisy && top < bitmap->height; top += BLOCK_SIDE)
        for (int left = 0; left < bitmap->width; left += BLOCK_SIDE)
            estimate_noise(bitmap, left, top);
    return EPD_OK;
}

void epd_bitmap_free(struct epd_bitmap *bitmap)
{
    free(bitmap->pixels);
    free(bitmap->noises);
}
