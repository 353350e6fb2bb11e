#include "edge.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

/* Luminances, chosen by eye. Few photos step this far within two pixels. */
static const float light_paper = 0.85F, dark_paper = 0.01F, least_step = 0.65F;
/* A stroke is drawn solid when it covers this much of a pixel, and stands out from both sides. */
static const float stroke_cover = 0.45F, stroke_relief = 0.1F;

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

static struct epd_light harden(const struct epd_canvas *canvas, size_t x, size_t y)
{
    const struct epd_light *pixel = canvas->pixels + y * canvas->width + x;
    const float luminance = epd_light_luminance(*pixel);
    if (luminance == 0 || luminance == 1)
        return *pixel;

    const ptrdiff_t across = x > 0 && x + 1 < canvas->width ? 1 : 0;
    const ptrdiff_t down = y > 0 && y + 1 < canvas->height ? (ptrdiff_t)canvas->width : 0;
    const ptrdiff_t steps[] = { across, down, down + across, down - across };
    const struct epd_light *result = pixel;
    float largest_step = least_step;
    for (size_t i = 0; i < EPD_COUNT(steps); i++) {
        const struct epd_light *before = pixel - steps[i], *after = pixel + steps[i];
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

bool epd_edges_init(struct epd_edges *edges, const struct epd_canvas *canvas)
{
    *edges = (struct epd_edges){ canvas, calloc(canvas->width, sizeof *edges->row),
                                 calloc(canvas->width, 3 * sizeof *edges->luminances) };
    return edges->row && edges->luminances;
}

void epd_edges_free(struct epd_edges *edges)
{
    free(edges->row);
    free(edges->luminances);
}

static float *luminances_of(const struct epd_edges *edges, size_t y)
{
    return edges->luminances + y % 3 * edges->canvas->width;
}

static void measure_row(const struct epd_edges *edges, size_t y)
{
    const size_t width = edges->canvas->width;
    const struct epd_light *pixels = edges->canvas->pixels + y * width;
    float *luminances = luminances_of(edges, y);
    for (size_t x = 0; x < width; x++)
        luminances[x] = epd_light_luminance(pixels[x]);
}

const struct epd_light *epd_edges_harden_row(const struct epd_edges *edges, size_t y)
{
    const struct epd_canvas *canvas = edges->canvas;
    const size_t width = canvas->width, next = MIN(y + 1, canvas->height - 1);
    if (y == 0)
        measure_row(edges, 0);
    measure_row(edges, next);
    const float *above = luminances_of(edges, y ? y - 1 : 0), *middle = luminances_of(edges, y),
                *below = luminances_of(edges, next);
    memcpy(edges->row, canvas->pixels + y * width, width * sizeof *edges->row);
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
            edges->row[x - 1] = harden(canvas, x - 1, y);
    }
    return edges->row;
}
