#include "edge.h"

#include <math.h>
#include <sys/param.h>

/* Luminances, chosen by eye. Few photos step this far within two pixels. */
static const float light_paper = 0.85F, dark_paper = 0.01F, least_step = 0.65F;
/* A stroke is drawn solid when it covers this much of a pixel, and stands out from both sides. */
static const float stroke_cover = 0.45F, stroke_relief = 0.1F;

/* The colour of the pen that left `light` by covering a part of a white pixel. */
static struct epd_light pen_on_white(struct epd_light light)
{
    const float paper = MIN(light.r, MIN(light.g, light.b));
    return (struct epd_light){ (light.r - paper) / (1 - paper), (light.g - paper) / (1 - paper),
                               (light.b - paper) / (1 - paper) };
}

static struct epd_light pen_on_black(struct epd_light light)
{
    const float cover = MAX(light.r, MAX(light.g, light.b));
    return (struct epd_light){ light.r / cover, light.g / cover, light.b / cover };
}

/* False for a thin red line between black and white, say, which is no soft edge. */
static bool is_blend(struct epd_light light, struct epd_light from, struct epd_light to, float part)
{
    epd_light_add(&light, from, part - 1);
    epd_light_add(&light, to, -part);
    return part >= 0 && part <= 1 && fabsf(light.r) + fabsf(light.g) + fabsf(light.b) < 0.3F;
}

struct epd_light epd_edge_harden(const struct epd_canvas *canvas, size_t x, size_t y)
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
