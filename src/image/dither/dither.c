#include "dither.h"

#include "mix_cache.h"
#include "nearest_ink.h"
#include "threshold_tiles.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *const epd_dither_names[] = {
    "floyd-steinberg", "atkinson", "stucki", "bayer", "blue-noise", "threshold", NULL,
};

enum { REACH = 2, WINDOW_ROWS = REACH + 1, MAX_TAPS = 12 };

/* Compiled for each kernel, with colour and without, so that both become constants. That saves
 * a fifth of the work on an 800x480 photo. */
#define SPECIALIZED static inline __attribute__((always_inline))

struct kernel {
    size_t count;
    struct tap {
        int ahead, below, weight;
    } taps[MAX_TAPS]; /* the first is the next pixel in the row */
};

/* clang-format off */
static const struct kernel floyd_steinberg = { 4, {
                                             { 1, 0, 7 },
                  { -1, 1, 3 }, { 0, 1, 5 }, { 1, 1, 1 } } };
/* Atkinson dropped a quarter of the error. In linear light that turns everything below sRGB 100
 * black, so all of it is passed on here. */
static const struct kernel atkinson = { 6, {
                                             { 1, 0, 1 }, { 2, 0, 1 },
                  { -1, 1, 1 }, { 0, 1, 1 }, { 1, 1, 1 },
                                { 0, 2, 1 } } };
static const struct kernel stucki = { 12, {
                                             { 1, 0, 8 }, { 2, 0, 4 },
    { -2, 1, 2 }, { -1, 1, 4 }, { 0, 1, 8 }, { 1, 1, 4 }, { 2, 1, 2 },
    { -2, 2, 1 }, { -1, 2, 2 }, { 0, 2, 4 }, { 1, 2, 2 }, { 2, 2, 1 } } };
/* clang-format on */

struct job {
    const struct epd_view *view;
    const struct epd_palette *palette;
    enum epd_tone_curve tone;
    struct epd_light *row; /* the one being mixed */
    struct epd_mixer mixer;
    struct epd_mix_cache *cache;
    /* Each holds WINDOW_ROWS rows, used in turn, with REACH spare cells at both ends. */
    struct epd_mix *mixes;
    struct epd_shade *errors;
};

/* The rows that error diffusion can reach, the current one first. */
struct window {
    const struct epd_mix *mixes[WINDOW_ROWS];
    struct epd_shade *errors[WINDOW_ROWS];
};

static size_t row_start(const struct job *job, size_t y)
{
    return y % WINDOW_ROWS * (job->view->across.size + 2 * REACH) + REACH;
}

/* Outside the view a mix has no inks, and error that goes there is lost. */
static const struct epd_mix *load_row(const struct job *job, size_t y)
{
    const size_t width = job->view->across.size;
    struct epd_mix *mixes = job->mixes + row_start(job, y);
    memset(job->errors + row_start(job, y), 0, width * sizeof *job->errors);
    if (y >= job->view->down.size)
        return memset(mixes, 0, width * sizeof *mixes);
    epd_view_read_row(job->view, y, job->row);
    epd_mix_cache_mix_row(job->cache, job->row, y, width, mixes);
    return mixes;
}

/* Error piles up where a shape narrows between solid areas. */
static float bounded(float error)
{
    return fabsf(error) > 1 ? copysignf(1, error) : error;
}

/* Both return the ink, and change `error` from what the pixel was owed to what it passes on. */
SPECIALIZED uint8_t choose_color(const struct epd_mixer *mixer, const struct epd_mix *mix,
                                 struct epd_shade *error)
{
    struct epd_shade wanted = { bounded(error->y), bounded(error->u), bounded(error->v) };
    for (size_t i = 0; i < mix->count; i++) {
        const struct epd_shade ink = mixer->shades[mix->inks[i]];
        wanted.y += mix->shares[i] * ink.y;
        wanted.u += mix->shares[i] * ink.u;
        wanted.v += mix->shares[i] * ink.v;
    }
    uint8_t best = mix->inks[0];
    float least = INFINITY;
    for (size_t i = 0; i < mix->count; i++) {
        const struct epd_shade ink = mixer->shades[mix->inks[i]];
        const struct epd_shade miss = { wanted.y - ink.y, wanted.u - ink.u, wanted.v - ink.v };
        /* With less weight on colour, a dull dark ink would stand in for grey and tint shadows. */
        const float distance = miss.y * miss.y + miss.u * miss.u + miss.v * miss.v;
        if (distance < least) {
            least = distance;
            best = mix->inks[i];
            *error = miss;
        }
    }
    return best;
}

/* The same choice for a mix of two greys, without a branch that dithering would make a guess. */
SPECIALIZED uint8_t choose_gray(const struct epd_mixer *mixer, const struct epd_mix *mix,
                                struct epd_shade *error)
{
    const float step = mixer->shades[mix->inks[1]].y - mixer->shades[mix->inks[0]].y;
    const float above_dark = mix->shares[1] * step + bounded(error->y);
    const float short_of_half = step / 2 - above_dark;
    error->y = copysignf(step / 2, short_of_half) - short_of_half;
    return mix->inks[short_of_half < 0];
}

/* Pixels of one solid ink take no error, which keeps them clean. Their part goes to the others, or
 * a faint line on white paper would lose its error to the paper and never get a dot.
 * The next pixel's part, the first tap, is returned: through memory it would hold up the loop. */
SPECIALIZED struct epd_shade spread(const struct kernel *kernel, bool in_color,
                                    const struct window *window, ptrdiff_t x, ptrdiff_t direction,
                                    struct epd_shade error)
{
    int total = 0;
#pragma GCC unroll 12
    for (size_t i = 0; i < kernel->count; i++) {
        const struct tap tap = kernel->taps[i];
        total += window->mixes[tap.below][x + tap.ahead * direction].count != 1 ? tap.weight : 0;
    }
    if (total == 0)
        return (struct epd_shade){ 0 };
    const float unit = 1 / (float)total;
#pragma GCC unroll 12
    for (size_t i = 1; i < kernel->count; i++) {
        const struct tap tap = kernel->taps[i];
        struct epd_shade *owed = &window->errors[tap.below][x + tap.ahead * direction];
        const float share = (float)tap.weight * unit;
        owed->y += share * error.y;
        if (in_color) {
            owed->u += share * error.u;
            owed->v += share * error.v;
        }
    }
    const float share = (float)kernel->taps[0].weight * unit;
    return (struct epd_shade){ share * error.y, share * error.u, share * error.v };
}

SPECIALIZED void diffuse_row(const struct job *job, const struct kernel *kernel, bool in_color,
                             const struct window *window, ptrdiff_t direction, uint8_t *inks)
{
    const ptrdiff_t width = (ptrdiff_t)job->view->across.size;
    struct epd_shade carried = { 0 };
    for (ptrdiff_t x = direction < 0 ? width - 1 : 0; x >= 0 && x < width; x += direction) {
        const struct epd_mix *mix = &window->mixes[0][x];
        if (mix->count == 1) {
            inks[x] = mix->inks[0];
            carried = (struct epd_shade){ 0 };
            continue;
        }
        const struct epd_shade owed = window->errors[0][x];
        struct epd_shade error = { owed.y + carried.y, owed.u + carried.u, owed.v + carried.v };
        const uint8_t ink = in_color ? choose_color(&job->mixer, mix, &error)
                                     : choose_gray(&job->mixer, mix, &error);
        carried = spread(kernel, in_color, window, x, direction, error);
        inks[x] = ink;
    }
}

SPECIALIZED void diffuse(const struct job *job, const struct kernel *kernel, uint8_t *inks)
{
    const size_t width = job->view->across.size;
    for (size_t y = 0; y < REACH; y++)
        load_row(job, y);
    for (size_t y = 0; y < job->view->down.size; y++, inks += width) {
        load_row(job, y + REACH);
        struct window window;
        for (size_t below = 0; below < WINDOW_ROWS; below++) {
            window.mixes[below] = job->mixes + row_start(job, y + below);
            window.errors[below] = job->errors + row_start(job, y + below);
        }
        const ptrdiff_t direction = y % 2 ? -1 : 1;
        if (job->mixer.color_count)
            diffuse_row(job, kernel, true, &window, direction, inks);
        else
            diffuse_row(job, kernel, false, &window, direction, inks);
    }
}

static uint8_t choose_by_rank(const struct epd_mix *mix, unsigned rank)
{
    float level = ((float)rank + 0.5F) / EPD_TILE_SIZE;
    size_t i = 0;
    while (i + 1 < mix->count && level >= mix->shares[i])
        level -= mix->shares[i++];
    return mix->inks[i];
}

static void screen(const struct job *job, void (*make_tile)(uint16_t *ranks), uint8_t *inks)
{
    uint16_t ranks[EPD_TILE_SIZE];
    make_tile(ranks);
    for (size_t y = 0; y < job->view->down.size; y++) {
        const struct epd_mix *mixes = load_row(job, y);
        const uint16_t *tile_row = ranks + y % EPD_TILE_SIDE * EPD_TILE_SIDE;
        for (size_t x = 0; x < job->view->across.size; x++)
            *inks++ = choose_by_rank(&mixes[x], tile_row[x % EPD_TILE_SIDE]);
    }
}

static void threshold(const struct job *job, uint8_t *inks)
{
    const size_t width = job->view->across.size;
    struct epd_chooser chooser;
    epd_chooser_init(&chooser, job->palette, job->tone);
    for (size_t y = 0; y < job->view->down.size; y++) {
        epd_view_read_row(job->view, y, job->row);
        for (size_t x = 0; x < width; x++)
            *inks++ = (uint8_t)epd_chooser_pick(&chooser, job->row[x]);
    }
}

static void run(const struct job *job, enum epd_dither method, uint8_t *inks)
{
    switch (method) {
    case EPD_DITHER_FLOYD_STEINBERG:
        diffuse(job, &floyd_steinberg, inks);
        break;
    case EPD_DITHER_ATKINSON:
        diffuse(job, &atkinson, inks);
        break;
    case EPD_DITHER_STUCKI:
        diffuse(job, &stucki, inks);
        break;
    case EPD_DITHER_BAYER:
        screen(job, epd_tile_bayer, inks);
        break;
    case EPD_DITHER_BLUE_NOISE:
        screen(job, epd_tile_blue_noise, inks);
        break;
    case EPD_DITHER_THRESHOLD:
        threshold(job, inks);
        break;
    }
}

enum epd_status epd_view_dither(const struct epd_view *view, const struct epd_palette *palette,
                                const struct epd_picture_options *options, struct epd_frame *frame,
                                struct epd_error *err)
{
    if (!epd_palette_has(palette, EPD_INK_BLACK) || !epd_palette_has(palette, EPD_INK_WHITE))
        return epd_fail(err, EPD_ERR_INPUT,
                        "dithering needs black and white; list both in the descriptor's inks");
    EPD_TRY(epd_frame_create(frame, view->across.size, view->down.size, EPD_INK_WHITE, err));
    struct job job = { .view = view, .palette = palette, .tone = options->tone };
    epd_mixer_init(&job.mixer, palette, options->tone);
    const size_t cells = WINDOW_ROWS * ((size_t)view->across.size + 2 * REACH);
    job.cache = epd_mix_cache_create(&job.mixer);
    job.row = calloc(view->across.size, sizeof *job.row);
    job.mixes = calloc(cells, sizeof *job.mixes);
    job.errors = calloc(cells, sizeof *job.errors);
    const bool has_memory = job.cache && job.row && job.mixes && job.errors;
    if (has_memory)
        run(&job, options->dither, frame->inks);
    free(job.cache);
    free(job.row);
    free(job.mixes);
    free(job.errors);
    return has_memory ? EPD_OK : epd_fail_memory(err);
}
