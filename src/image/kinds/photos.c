#include "photos.h"

/* Text and lines are near their paper, and even inside. So a pixel is shaded if it is uneven, and
 * no paper lies within this many pixels. */
enum { DEPTH = 2, EVEN = 2, RULED = 5 };
/* A block is in a photo if this share of the blocks within reach is shaded. */
enum { BLOCK_SIDE = 8, REACH = 3 };
static const float least_shaded = 0.2F;
/* A band of a gradient with fewer pixels than this is itself shading. */
enum { LEAST_BAND = 1500 };
/* A paper of more than this part of the picture is no patch in a photo. */
enum { PATCH_DIVISOR = 20 };

static bool is_near_paper(const struct epd_mark *marks, const struct epd_bitmap *bitmap,
                          const struct epd_papers *papers, int x, int y)
{
    for (int down = -DEPTH; down <= DEPTH; down++) {
        for (int across = -DEPTH; across <= DEPTH; across++) {
            const size_t at = epd_bitmap_index(bitmap, x + across, y + down);
            const struct epd_paper *paper = &papers->list[marks[at].paper];
            if ((paper->is_flat || paper->size >= LEAST_BAND) &&
                epd_colors_within(paper->color, bitmap->pixels[at], EPD_FLAT_TOLERANCE))
                return true;
        }
    }
    return false;
}

static bool is_like(const struct epd_bitmap *bitmap, int x, int y, int across, int down)
{
    const size_t at = epd_bitmap_index(bitmap, x, y);
    return epd_colors_within(bitmap->pixels[at],
                             bitmap->pixels[epd_bitmap_index(bitmap, x + across, y + down)],
                             EVEN + (float)bitmap->noises[at] / 4);
}

/* The bars of a code are even only along their length. */
static bool is_even(const struct epd_bitmap *bitmap, int x, int y)
{
    return is_like(bitmap, x, y, 1, 1) ||
           (is_like(bitmap, x, y, 0, -RULED) && is_like(bitmap, x, y, 0, RULED)) ||
           (is_like(bitmap, x, y, -RULED, 0) && is_like(bitmap, x, y, RULED, 0));
}

/* The blocks are a bitmap of their own, of which only the size is used. */
static bool is_photo_block(const struct epd_bitmap *blocks, const uint8_t *shaded, int x, int y)
{
    enum { SIDE = 2 * REACH + 1 };
    unsigned sum = 0;
    for (int i = 0; i < SIDE * SIDE; i++)
        sum += shaded[epd_bitmap_index(blocks, x + i % SIDE - REACH, y + i / SIDE - REACH)];
    return (float)sum >= least_shaded * SIDE * SIDE * BLOCK_SIDE * BLOCK_SIDE;
}

static void mark_photos(struct epd_mark *marks, const struct epd_bitmap *bitmap,
                        const struct epd_papers *papers, const struct epd_bitmap *blocks,
                        uint8_t *shaded)
{
    for (int y = 0; y < bitmap->height; y++)
        for (int x = 0; x < bitmap->width; x++)
            if (!is_even(bitmap, x, y) && !is_near_paper(marks, bitmap, papers, x, y))
                shaded[epd_bitmap_index(blocks, x / BLOCK_SIDE, y / BLOCK_SIDE)]++;
    for (int top = 0; top < bitmap->height; top += BLOCK_SIDE) {
        for (int left = 0; left < bitmap->width; left += BLOCK_SIDE) {
            if (!is_photo_block(blocks, shaded, left / BLOCK_SIDE, top / BLOCK_SIDE))
                continue;
            for (int i = 0; i < BLOCK_SIDE * BLOCK_SIDE; i++)
                marks[epd_bitmap_index(bitmap, left + i % BLOCK_SIDE, top + i / BLOCK_SIDE)]
                    .is_in_photo = true;
        }
    }
}

/* Each pixel votes on the paper that is nearest to it. */
static void drop_patches(const struct epd_mark *marks, size_t size, struct epd_papers *papers,
                         long *votes)
{
    for (size_t i = 0; i < size; i++)
        votes[marks[i].paper] += marks[i].is_in_photo ? 1 : -1;
    for (size_t i = 0; i < papers->count; i++)
        if (votes[i] > 0 && papers->list[i].size <= size / PATCH_DIVISOR)
            papers->list[i].is_flat = false;
}

enum epd_status epd_photos_find(struct epd_mark *marks, const struct epd_bitmap *bitmap,
                                struct epd_papers *papers, struct epd_error *err)
{
    const struct epd_bitmap blocks = { .width = howmany(bitmap->width, BLOCK_SIDE),
                                       .height = howmany(bitmap->height, BLOCK_SIDE) };
    uint8_t *shaded = calloc(epd_bitmap_size(&blocks), sizeof *shaded);
    long *votes = calloc(papers->count, sizeof *votes);
    const bool has_memory = shaded && votes;
    if (has_memory) {
        mark_photos(marks, bitmap, papers, &blocks, shaded);
        drop_patches(marks, epd_bitmap_size(bitmap), papers, votes);
    }
    free(shaded);
    free(votes);
    return has_memory ? EPD_OK : epd_fail_memory(err);
}
