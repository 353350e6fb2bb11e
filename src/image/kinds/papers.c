#include "papers.h"

#include <stdlib.h>

/* An area grows from an even square of this side. */
enum { SEED_SIDE = 4 };
static const float even_tolerance = 2.5F;
/* Marks, while the search lasts, the pixels of areas that turned out to be no paper. */
static const uint32_t too_thin = UINT32_MAX;

struct search {
    const struct epd_bitmap *bitmap;
    struct epd_papers *papers;
    uint32_t *map;          /* for each pixel its own paper, or 0 */
    struct epd_spot *spots; /* of the area that is growing */
};

static bool is_even_square(const struct epd_bitmap *bitmap, int x, int y, float tolerance)
{
    const struct epd_rgb first = bitmap->pixels[epd_bitmap_index(bitmap, x, y)];
    for (int i = SEED_SIDE * SEED_SIDE - 1; i > 0; i--) {
        const size_t at = epd_bitmap_index(bitmap, x + i % SEED_SIDE, y + i / SEED_SIDE);
        if (!epd_colors_within(first, bitmap->pixels[at], tolerance))
            return false;
    }
    return true;
}

float epd_papers_estimate(const struct epd_bitmap *bitmap, float tolerance)
{
    size_t even = 0, count = 0;
    for (int y = 0; y < bitmap->height; y += SEED_SIDE)
        for (int x = 0; x < bitmap->width; x += SEED_SIDE, count++)
            even += is_even_square(bitmap, x, y, tolerance);
    return (float)even / (float)count;
}

static size_t index_beside(const struct search *search, struct epd_spot spot, size_t side, int away)
{
    return epd_bitmap_index(search->bitmap, spot.x + away * epd_neighbors[side].x,
                            spot.y + away * epd_neighbors[side].y);
}

/* Fills `spots`, and returns how many there are. */
static size_t flood(const struct search *search, struct epd_spot seed, uint32_t number)
{
    const struct epd_bitmap *bitmap = search->bitmap;
    const size_t first = epd_bitmap_index(bitmap, seed.x, seed.y);
    size_t count = 1;
    search->spots[0] = seed;
    search->map[first] = number;
    for (size_t done = 0; done < count; done++) {
        const struct epd_spot spot = search->spots[done];
        for (size_t side = 0; side < EPD_SIDES; side++) {
            const size_t at = index_beside(search, spot, side, 1);
            if (search->map[at] ||
                epd_largest_difference(bitmap->pixels[first], bitmap->pixels[at]) >
                    EPD_FLAT_TOLERANCE + bitmap->noises[at])
                continue;
            search->map[at] = number;
            search->spots[count++] = epd_spot_beside(spot, side);
        }
    }
    return count;
}

/* The median of each channel, which noise at the edges does not move. */
static struct epd_rgb usual_color(const struct search *search, size_t count)
{
    uint32_t counts[3][256] = { { 0 } };
    for (size_t i = 0; i < count; i++) {
        const struct epd_spot spot = search->spots[i];
        const struct epd_rgb color =
            search->bitmap->pixels[epd_bitmap_index(search->bitmap, spot.x, spot.y)];
        counts[0][color.r]++;
        counts[1][color.g]++;
        counts[2][color.b]++;
    }
    uint8_t medians[3] = { 0 };
    for (size_t channel = 0; channel < 3; channel++)
        for (size_t seen = counts[channel][0]; 2 * seen < count;)
            seen += counts[channel][++medians[channel]];
    return (struct epd_rgb){ medians[0], medians[1], medians[2] };
}

/* Whether the colour beyond this side of a pixel only drifts away, with no step. */
static bool fades_out(const struct search *search, struct epd_spot spot, size_t side)
{
    const struct epd_rgb *pixels = search->bitmap->pixels;
    const size_t own = index_beside(search, spot, side, 0);
    for (int away = -1; away <= 2; away++)
        if (!epd_colors_within(pixels[index_beside(search, spot, side, away)],
                               pixels[index_beside(search, spot, side, away + 1)],
                               EPD_FLAT_TOLERANCE / 2.0F))
            return false;
    return search->map[index_beside(search, spot, side, 3)] != search->map[own];
}

static bool holds_square(const struct search *search, struct epd_spot corner, uint32_t number)
{
    const struct epd_bitmap *bitmap = search->bitmap;
    for (int i = EPD_PAPER_SIDE * EPD_PAPER_SIDE - 1; i > 0; i--)
        if (search->map[epd_bitmap_index(bitmap, corner.x + i % EPD_PAPER_SIDE,
                                         corner.y + i / EPD_PAPER_SIDE)] != number)
            return false;
    return true;
}

/* Describes the area, and returns whether it is a paper. */
static bool survey(const struct search *search, size_t count, uint32_t number)
{
    const struct epd_bitmap *bitmap = search->bitmap;
    const struct epd_rgb color = usual_color(search, count);
    size_t same = 0, even = 0, outline = 0, fading = 0;
    struct epd_box box = epd_box_at(search->spots[0]);
    bool is_wide = false;
    for (size_t i = 0; i < count; i++) {
        const struct epd_spot spot = search->spots[i];
        const size_t at = epd_bitmap_index(bitmap, spot.x, spot.y);
        even += epd_colors_within(color, bitmap->pixels[at],
                                  even_tolerance + (float)bitmap->noises[at] / 6);
        same += epd_largest_difference(color, bitmap->pixels[at]) <= 1;
        epd_box_include(&box, spot);
        is_wide = is_wide || holds_square(search, spot, number);
        for (size_t side = 0; side < EPD_SIDES; side++) {
            if (search->map[index_beside(search, spot, side, 1)] != number) {
                outline++;
                fading += fades_out(search, spot, side);
            }
        }
    }
    const bool is_flat = 3 * same >= 2 * count || (2 * even >= count && 4 * fading <= outline);
    search->papers->list[number] = (struct epd_paper){ color, is_flat, count };
    search->papers->flat_size += is_flat ? count : 0;
    /* Paper that is crowded with text is thin too, but no letter has so long an outline. */
    return is_wide || (is_flat && outline > 5 * (size_t)(box.width + box.height));
}

static void grow(const struct search *search, struct epd_spot seed)
{
    const uint32_t number = (uint32_t)search->papers->count;
    const size_t count = flood(search, seed, number);
    if (count >= (size_t)SEED_SIDE * SEED_SIDE && survey(search, count, number)) {
        search->papers->count++;
        return;
    }
    for (size_t i = 0; i < count; i++)
        search->map[index_beside(search, search->spots[i], 0, 0)] = too_thin;
}

/* All papers grow at one pace until they meet. */
static void extend_papers(const struct search *search)
{
    const struct epd_bitmap *bitmap = search->bitmap;
    size_t count = 0;
    for (struct epd_spot spot = { 0, 0 }; spot.y < bitmap->height; spot.y++) {
        for (spot.x = 0; spot.x < bitmap->width; spot.x++) {
            uint32_t *number = &search->map[index_beside(search, spot, 0, 0)];
            if (*number == too_thin)
                *number = 0;
            if (*number)
                search->spots[count++] = spot;
        }
    }
    for (size_t done = 0; done < count; done++) {
        const struct epd_spot spot = search->spots[done];
        for (size_t side = 0; side < EPD_SIDES; side++) {
            uint32_t *number = &search->map[index_beside(search, spot, side, 1)];
            if (*number)
                continue;
            *number = search->map[index_beside(search, spot, 0, 0)];
            search->spots[count++] = epd_spot_beside(spot, side);
        }
    }
}

static void grow_all(const struct search *search)
{
    const struct epd_bitmap *bitmap = search->bitmap;
    search->papers->list[search->papers->count++].color = epd_ink_nominal(EPD_INK_WHITE);
    for (struct epd_spot seed = { 0, 0 }; seed.y + SEED_SIDE <= bitmap->height; seed.y++) {
        for (seed.x = 0; seed.x + SEED_SIDE <= bitmap->width; seed.x++) {
            const size_t at = epd_bitmap_index(bitmap, seed.x, seed.y);
            if (!search->map[at] && is_even_square(bitmap, seed.x, seed.y,
                                                   even_tolerance + (float)bitmap->noises[at] / 4))
                grow(search, seed);
        }
    }
    extend_papers(search);
}

enum epd_status epd_papers_find(struct epd_papers *papers, const struct epd_bitmap *bitmap,
                                struct epd_error *err)
{
    const size_t size = epd_bitmap_size(bitmap);
    papers->nearest = calloc(size, sizeof *papers->nearest);
    papers->list = calloc(size / SEED_SIDE / SEED_SIDE + 2, sizeof *papers->list);
    const struct search search = { bitmap, papers, papers->nearest,
                                   calloc(size, sizeof *search.spots) };
    const bool has_memory = search.spots && papers->nearest && papers->list;
    if (has_memory)
        grow_all(&search);
    free(search.spots);
    return has_memory ? EPD_OK : epd_fail_memory(err);
}

void epd_papers_free(struct epd_papers *papers)
{
    free(papers->nearest);
    free(papers->list);
}
