#include "harden_edges.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

/* Luminances, chosen by eye. Few photos step this far within two pixels. */
static const float light_paper = 0.85F, dark_paper = 0.01F, least_step = 0.65F;
/* A stroke is drawn solid when it covers this much of a pixel, and stands out from both sides. */
static const float stroke_cover = 0.45F, stroke_relief = 0.1F;

/* Three rows of the canvas as they were, used in turn. */
struct edges {
    size_t width, height;
    struct epd_light *pixels;
    float *luminances;
};

/* The colour of the pen that left `light` by covering a part of a white pixel. */
static struct epd_light pen_on_white(struct epd_light light)
{
    const float paper = epd_least(light.r, light.g, light.b);
    return (struct epd_light){ (light.r - paper) / (1 - paper), (light.g - paper) / (1 - paper),
                               (light.b - paper) / (1 - paper) };
}

static struct epd_light pen_on_black(struct epd_light light)
{
    const float cover = epd_most(light.r, light.g, light.b);
    return (struct epd_light){ light.r / cover, light.g / cover, light.b / cover };
}

/* False for a thin red line between black and white, say, which is no soft edge. */
static bool is_blend(struct epd_light light, struct epd_light from, struct epd_light to, float part)
{
    epd_light_add(&light, from, part - 1);
    epd_light_add(&light, to, -part);
    return part >= 0 && part <= 1 && fabsf(light.r) + fabsf(light.g) + fabsf(light.b) < 0.3F;
}

/* Where row `y` is kept. */
static size_t row_start(const struct edges *edges, size_t y)
{
    return y % 3 * edges->width;
}

static struct epd_light harden(const struct edges *edges, size_t x, size_t y)
{
    const struct epd_light *pixel = edges->pixels + row_start(edges, y) + x;
    const float luminance = epd_light_luminance(*pixel);
    /* A pure colour asks for its ink, and is no blend. */
    const bool is_pure =
        epd_least(pixel->r, pixel->g, pixel->b) == 0 && epd_most(pixel->r, pixel->g, pixel->b) == 1;
    if (luminance == 0 || luminance == 1 || is_pure)
        return *pixel;

    const ptrdiff_t across = x > 0 && x + 1 < edges->width ? 1 : 0;
    const size_t down = y > 0 && y + 1 < edges->height ? 1 : 0;
    const struct epd_light *above = edges->pixels + row_start(edges, y - down) + x;
    const struct epd_light *below = edges->pixels + row_start(edges, y + down) + x;
    const struct epd_light *const opposites[][2] = { { pixel - across, pixel + across },
                                                     { above, below },
                                                     { above - across, below + across },
                                                     { above + across, below - across } };
    const struct epd_light *result = pixel;
    float largest_step = least_step;
    for (size_t i = 0; i < EPD_COUNT(opposites); i++) {
        const struct epd_light *before = opposites[i][0], *after = opposites[i][1];
        const float a = epd_light_luminance(*before), b = epd_light_luminance(*after);
        const float dark = MIN(a, b), light = MAX(a, b);
        if (light >= light_paper && luminance < MIN(1 - stroke_cover, dark - stroke_relief))
            return pen_on_white(*pixel);
        if (dark <= dark_paper && luminance > MAX(stroke_cover, light + stroke_relief))
            return pen_on_black(*pixel);
        if (light - dark > largest_step && (light >= light_paper || dark <= dark_paper)) {
            const float part = (luminance - a) / (b - a);
            if (is_blend(*pixel, *before, *after, part)) {
                largest_step = light - dark;
                result = part < 0.5F ? before : after;
            }
        }
    }
    return *result;
}

/* Every case in harden() needs paper and a pixel far from it, which spares most of a photo. */
static bool may_be_edge(float darkest, float lightest)
{
    return (lightest >= light_paper && darkest < 1 - stroke_cover) ||
           (darkest <= dark_paper && lightest > stroke_cover);
}

static void read_row(const struct edges *edges, const struct epd_canvas *canvas, size_t y)
{
    const struct epd_light *row = canvas->pixels + y * edges->width;
    memcpy(edges->pixels + row_start(edges, y), row, edges->width * sizeof *row);
    float *luminances = edges->luminances + row_start(edges, y);
    for (size_t x = 0; x < edges->width; x++)
        luminances[x] = epd_light_luminance(row[x]);
}

static void harden_row(const struct edges *edges, size_t y, struct epd_light *row)
{
    const size_t width = edges->width, next = MIN(y + 1, edges->height - 1);
    const float *above = edges->luminances + row_start(edges, y ? y - 1 : 0);
    const float *middle = edges->luminances + row_start(edges, y);
    const float *below = edges->luminances + row_start(edges, next);
    /* The extremes of the three columns around pixel x - 1. */
    float darkest[3] = { 1, 1, 1 }, lightest[3] = { 0, 0, 0 };
    for (size_t x = 0; x <= width; x++) {
        const size_t column = MIN(x, width - 1);
        darkest[0] = darkest[1];
        darkest[1] = darkest[2];
        darkest[2] = epd_least(above[column], middle[column], below[column]);
        lightest[0] = lightest[1];
        lightest[1] = lightest[2];
        lightest[2] = epd_most(above[column], middle[column], below[column]);
        if (may_be_edge(epd_least(darkest[0], darkest[1], darkest[2]),
                        epd_most(lightest[0], lightest[1], lightest[2])) &&
            x > 0)
            row[x - 1] = harden(edges, x - 1, y);
    }
}

enum epd_status epd_edges_harden(struct epd_canvas *canvas, struct epd_error *err)
{
    const struct edges edges = { canvas->width, canvas->height,
                                 calloc(canvas->width, 3 * sizeof *edges.pixels),
                                 calloc(canvas->width, 3 * sizeof *edges.luminances) };
    const bool has_memory = edges.pixels && edges.luminances;
    for (size_t y = 0; has_memory && y <= edges.height; y++) {
        if (y < edges.height)
            read_row(&edges, canvas, y);
        if (y > 0)
            harden_row(&edges, y - 1, canvas->pixels + (y - 1) * edges.width);
    }
    free(edges.pixels);
    free(edges.luminances);
    return has_memory ? EPD_OK : epd_fail_memory(err);
}
