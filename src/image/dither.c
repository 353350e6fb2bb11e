#include "dither.h"

#include "edge.h"
#include "mix.h"
#include "screen.h"

#include <math.h>
#include <stdlib.h>

const char *const epd_dither_names[] = {
    "floyd-steinberg", "atkinson", "stucki", "bayer", "blue-noise", "threshold", NULL,
};

enum { REACH = 2, WINDOW_ROWS = REACH + 1, MAX_TAPS = 12 };

struct kernel {
    size_t count;
    struct tap {
        int ahead, below;
        float weight;
    } taps[MAX_TAPS];
};

/* clang-format off */
static const struct kernel kernels[] = {
    [EPD_DITHER_FLOYD_STEINBERG] = { 4, {
                                                 { 1, 0, 7 },
                      { -1, 1, 3 }, { 0, 1, 5 }, { 1, 1, 1 } } },
    /* Atkinson dropped a quarter of the error. In linear light that turns everything below
     * sRGB 100 black, so all of it is passed on here. */
    [EPD_DITHER_ATKINSON] = { 6, {
                                                 { 1, 0, 1 }, { 2, 0, 1 },
                      { -1, 1, 1 }, { 0, 1, 1 }, { 1, 1, 1 },
                                    { 0, 2, 1 } } },
    [EPD_DITHER_STUCKI] = { 12, {
                                                 { 1, 0, 8 }, { 2, 0, 4 },
        { -2, 1, 2 }, { -1, 1, 4 }, { 0, 1, 8 }, { 1, 1, 4 }, { 2, 1, 2 },
        { -2, 2, 1 }, { -1, 2, 2 }, { 0, 2, 4 }, { 1, 2, 2 }, { 2, 2, 1 } } },
};
/* clang-format on */

/* The eye resolves lightness more finely than colour, so an error in colour counts for less. */
static const float chroma_weight = 0.15F;

struct cell {
    struct epd_mix mix;
    struct epd_shade error;
};

static struct epd_mix mix_at(const struct epd_mixer *mixer, const struct epd_canvas *canvas,
                             size_t x, size_t y)
{
    /* Grey inks can show a soft edge as it is. */
    return epd_mixer_mix(mixer, mixer->gray_count > 2 ? canvas->pixels[y * canvas->width + x]
                                                      : epd_edge_harden(canvas, x, y));
}

static float clamp_error(float error)
{
    return error < -1 ? -1 : error > 1 ? 1 : error;
}

static struct epd_shade wanted_shade(const struct epd_mixer *mixer, const struct cell *cell)
{
    struct epd_shade wanted = { clamp_error(cell->error.y), clamp_error(cell->error.u),
                                clamp_error(cell->error.v) };
    for (size_t i = 0; i < cell->mix.count; i++) {
        const struct epd_shade ink = mixer->shades[cell->mix.inks[i]];
        wanted.y += cell->mix.shares[i] * ink.y;
        wanted.u += cell->mix.shares[i] * ink.u;
        wanted.v += cell->mix.shares[i] * ink.v;
    }
    return wanted;
}

/* Returns the cell's ink, and in `error` what that leaves owing. */
static uint8_t choose_nearest(const struct epd_mixer *mixer, const struct cell *cell,
                              struct epd_shade *error)
{
    const struct epd_shade wanted = wanted_shade(mixer, cell);
    uint8_t best = cell->mix.inks[0];
    float least = INFINITY;
    for (size_t i = 0; i < cell->mix.count; i++) {
        const struct epd_shade ink = mixer->shades[cell->mix.inks[i]];
        const struct epd_shade miss = { wanted.y - ink.y, wanted.u - ink.u, wanted.v - ink.v };
        const float distance =
            miss.y * miss.y + chroma_weight * (miss.u * miss.u + miss.v * miss.v);
        if (distance < least) {
            least = distance;
            best = cell->mix.inks[i];
            *error = miss;
        }
    }
    return best;
}

/* Cells of one solid ink take no error, which keeps them clean. Their part goes to the others, or
 * a faint line on white paper would lose its error to the paper and never get a dot. */
static void spread(const struct kernel *kernel, struct cell *const *rows, int x, int direction,
                   struct epd_shade error)
{
    float total = 0;
    for (const struct tap *tap = kernel->taps; tap < kernel->taps + kernel->count; tap++)
        if (rows[tap->below][x + tap->ahead * direction].mix.count != 1)
            total += tap->weight;
    if (total == 0)
        return;
    const float unit = 1 / total;
    for (const struct tap *tap = kernel->taps; tap < kernel->taps + kernel->count; tap++) {
        struct epd_shade *owed = &rows[tap->below][x + tap->ahead * direction].error;
        const float share = tap->weight * unit;
        owed->y += share * error.y;
        owed->u += share * error.u;
        owed->v += share * error.v;
    }
}

static void load_row(const struct epd_mixer *mixer, const struct epd_canvas *canvas, size_t y,
                     struct cell *row)
{
    for (size_t x = 0; x < canvas->width; x++) {
        row[x] = (struct cell){ 0 };
        if (y < canvas->height)
            row[x].mix = mix_at(mixer, canvas, x, y);
    }
}

static enum epd_status diffuse(const struct epd_mixer *mixer, const struct kernel *kernel,
                               const struct epd_canvas *canvas, uint8_t *inks,
                               struct epd_error *err)
{
    const int width = (int)canvas->width;
    const size_t stride = canvas->width + 2 * REACH;
    struct cell *window = calloc(WINDOW_ROWS * stride, sizeof *window);
    if (!window)
        return epd_fail_memory(err);
    for (size_t y = 0; y < canvas->height; y++, inks += width) {
        struct cell *rows[WINDOW_ROWS];
        for (size_t below = 0; below < WINDOW_ROWS; below++) {
            rows[below] = window + (y + below) % WINDOW_ROWS * stride + REACH;
            if (y == 0 || below == REACH)
                load_row(mixer, canvas, y + below, rows[below]);
        }
        const int direction = y % 2 ? -1 : 1;
        for (int x = y % 2 ? width - 1 : 0; x >= 0 && x < width; x += direction) {
            inks[x] = rows[0][x].mix.inks[0];
            if (rows[0][x].mix.count > 1) {
                struct epd_shade error = { 0 };
                inks[x] = choose_nearest(mixer, &rows[0][x], &error);
                spread(kernel, rows, x, direction, error);
            }
        }
    }
    free(window);
    return EPD_OK;
}

static uint8_t choose_by_rank(const struct epd_mix *mix, unsigned rank)
{
    float level = ((float)rank + 0.5F) / EPD_SCREEN_SIZE;
    size_t i = 0;
    while (i + 1 < mix->count && level >= mix->shares[i])
        level -= mix->shares[i++];
    return mix->inks[i];
}

static void screen(const struct epd_mixer *mixer, void (*make_tile)(uint16_t *ranks),
                   const struct epd_canvas *canvas, uint8_t *inks)
{
    uint16_t ranks[EPD_SCREEN_SIZE];
    make_tile(ranks);
    for (size_t y = 0; y < canvas->height; y++) {
        const uint16_t *tile_row = ranks + y % EPD_SCREEN_SIDE * EPD_SCREEN_SIDE;
        for (size_t x = 0; x < canvas->width; x++) {
            const struct epd_mix mix = mix_at(mixer, canvas, x, y);
            *inks++ = choose_by_rank(&mix, tile_row[x % EPD_SCREEN_SIDE]);
        }
    }
}

static void threshold(const struct epd_mixer *mixer, const struct epd_canvas *canvas, uint8_t *inks)
{
    for (size_t i = 0; i < (size_t)canvas->width * canvas->height; i++) {
        const struct epd_mix mix = epd_mixer_mix(mixer, canvas->pixels[i]);
        size_t largest = 0;
        for (size_t k = 1; k < mix.count; k++)
            largest = mix.shares[k] > mix.shares[largest] ? k : largest;
        inks[i] = mix.inks[largest];
    }
}

enum epd_status epd_canvas_dither(const struct epd_canvas *canvas,
                                  const struct epd_palette *palette, enum epd_dither method,
                                  struct epd_frame *frame, struct epd_error *err)
{
    if (!epd_palette_has(palette, EPD_INK_BLACK) || !epd_palette_has(palette, EPD_INK_WHITE))
        return epd_fail(err, EPD_ERR_INPUT,
                        "dithering needs black and white; list both in the descriptor's inks");
    struct epd_mixer mixer;
    epd_mixer_init(&mixer, palette);
    if (method == EPD_DITHER_THRESHOLD)
        threshold(&mixer, canvas, frame->inks);
    else if (method == EPD_DITHER_BAYER)
        screen(&mixer, epd_screen_bayer, canvas, frame->inks);
    else if (method == EPD_DITHER_BLUE_NOISE)
        screen(&mixer, epd_screen_blue_noise, canvas, frame->inks);
    else
        return diffuse(&mixer, &kernels[method], canvas, frame->inks, err);
    return EPD_OK;
}
