#include "rims.h"

#include <string.h>

/* Changes are summed in cells and blurred, much as by a Gaussian with a sigma of 5 pixels. */
enum { CELL_SIDE = 4, REACH = 2, SIDE = 2 * REACH + 1, WEIGHT = 12 };
static const unsigned weights[SIDE] = { 1, 3, 4, 3, 1 };
/* In 255ths. From a third on, an area has another tone. */
enum { MOST_CHANGE = 74 };

/* The cells are a bitmap of their own, of which only the size is used. */
static unsigned change_around(const struct epd_bitmap *cells, const unsigned *sums, int x, int y)
{
    unsigned sum = 0;
    for (int down = 0; down < SIDE; down++)
        for (int across = 0; across < SIDE; across++)
            sum += weights[down] * weights[across] *
                   sums[epd_bitmap_index(cells, x + across - REACH, y + down - REACH)];
    return sum / (WEIGHT * WEIGHT * CELL_SIDE * CELL_SIDE);
}

static void trim_ring(struct epd_rim *rims, const struct epd_bitmap *bitmap,
                      const struct epd_bitmap *cells, unsigned *sums, uint8_t ring)
{
    memset(sums, 0, epd_bitmap_size(cells) * sizeof *sums);
    struct epd_rim *rim = rims;
    for (int y = 0; y < bitmap->height; y++)
        for (int x = 0; x < bitmap->width; x++, rim++)
            if (rim->ring)
                sums[epd_bitmap_index(cells, x / CELL_SIDE, y / CELL_SIDE)] += rim->change;
    rim = rims;
    for (int y = 0; y < bitmap->height; y++)
        for (int x = 0; x < bitmap->width; x++, rim++)
            if (rim->ring == ring && rim->change > MOST_CHANGE &&
                change_around(cells, sums, x / CELL_SIDE, y / CELL_SIDE) > MOST_CHANGE)
                rim->ring = 0;
}

enum epd_status epd_rims_trim(struct epd_rim *rims, const struct epd_bitmap *bitmap,
                              struct epd_error *err)
{
    const struct epd_bitmap cells = { .width = howmany(bitmap->width, CELL_SIDE),
                                      .height = howmany(bitmap->height, CELL_SIDE) };
    unsigned *sums = calloc(epd_bitmap_size(&cells), sizeof *sums);
    if (!sums)
        return epd_fail_memory(err);
    /* The innermost ring stays, or dots would touch the letters. */
    static const uint8_t outer_rings[] = { EPD_LETTER_RING, 4, EPD_LINE_RING };
    for (size_t i = 0; i < EPD_COUNT(outer_rings); i++)
        trim_ring(rims, bitmap, &cells, sums, outer_rings[i]);
    free(sums);
    return EPD_OK;
}
