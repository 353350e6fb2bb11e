#include "tone.h"

#include <math.h>
#include <sys/param.h>

static double clamp(double value)
{
    return fmin(1, fmax(0, value));
}

bool epd_options_adjust_tone(const struct epd_picture_options *options)
{
    return options->brightness != 1 || options->contrast != 1 || options->gamma != 1 ||
           options->saturation != 1;
}

/* Each step is skipped at 1, so that it adds no rounding error. */
static float adjusted_light(const struct epd_picture_options *options, size_t sample)
{
    double value = (double)sample / 255.0;
    if (options->brightness != 1)
        value = clamp(value * options->brightness);
    if (options->contrast != 1)
        value = clamp((value - 0.5) * options->contrast + 0.5);
    if (options->gamma != 1)
        value = pow(value, 1 / options->gamma);
    return epd_light_decode(value);
}

void epd_tone_init(struct epd_tone *tone, const struct epd_picture_options *options,
                   const struct epd_palette *palette)
{
    *tone = (struct epd_tone){ .background = options->background,
                               .saturation = (float)options->saturation,
                               .invert = options->invert };
    for (size_t i = 0; i < palette->count; i++)
        tone->keep_hue |= !epd_ink_is_gray(palette->inks[i]);

    for (size_t sample = 0; sample < EPD_COUNT(tone->light); sample++)
        tone->light[sample] = adjusted_light(options, sample);
}

/* No panel has cyan ink, so on colour panels only the lightness turns over and red stays red. */
static void invert(const struct epd_tone *tone, uint8_t *rgb)
{
    const int shift = 255 - MAX(rgb[0], MAX(rgb[1], rgb[2])) - MIN(rgb[0], MIN(rgb[1], rgb[2]));
    for (size_t i = 0; i < 3; i++)
        rgb[i] = (uint8_t)(tone->keep_hue ? rgb[i] + shift : 255 - rgb[i]);
}

/* Moves a colour away from the grey of its luma, as ImageEnhance.Color does in Pillow. */
static void saturate(const struct epd_tone *tone, uint8_t *rgb)
{
    const float luma = 0.299F * (float)rgb[0] + 0.587F * (float)rgb[1] + 0.114F * (float)rgb[2];
    for (size_t i = 0; i < 3; i++) {
        const float sample = luma + tone->saturation * ((float)rgb[i] - luma);
        rgb[i] = (uint8_t)MAX(0, MIN(sample + 0.5F, 255));
    }
}

/* On encoded values, as in the browsers and editors where the soft edges were drawn. */
static uint8_t blend(unsigned sample, unsigned alpha, unsigned background)
{
    return (uint8_t)((sample * alpha + background * (255 - alpha) + 127) / 255);
}

const uint8_t *epd_tone_flatten(const struct epd_tone *tone, const uint8_t *pixels,
                                unsigned channels, size_t width, uint8_t *scratch)
{
    if (channels == 3 && !tone->invert && tone->saturation == 1)
        return pixels;
    const size_t step = channels >= 3;
    const bool has_alpha = channels % 2 == 0;
    const struct epd_rgb background = tone->background;
    for (uint8_t *rgb = scratch; rgb < scratch + 3 * width; rgb += 3, pixels += channels) {
        const uint8_t r = pixels[0], g = pixels[step], b = pixels[2 * step];
        const unsigned alpha = has_alpha ? pixels[channels - 1] : 255;
        rgb[0] = alpha == 255 ? r : blend(r, alpha, background.r);
        rgb[1] = alpha == 255 ? g : blend(g, alpha, background.g);
        rgb[2] = alpha == 255 ? b : blend(b, alpha, background.b);
    }
    for (size_t x = 0; tone->saturation != 1 && x < width; x++)
        saturate(tone, scratch + 3 * x);
    for (size_t x = 0; tone->invert && x < width; x++)
        invert(tone, scratch + 3 * x);
    return scratch;
}

struct epd_light epd_tone_margin(const struct epd_tone *tone)
{
    uint8_t rgb[] = { tone->background.r, tone->background.g, tone->background.b };
    if (tone->invert)
        invert(tone, rgb);
    return epd_light_of((struct epd_rgb){ rgb[0], rgb[1], rgb[2] });
}
