/* From decoded samples to light: transparency, saturation, inversion, brightness, contrast and
 * gamma. */
#ifndef EPD_IMAGE_FIT_TONE_H
#define EPD_IMAGE_FIT_TONE_H

#include "epd/image.h"

#include "image/linear_light.h"

struct epd_tone {
    float light[256]; /* of each sample */
    struct epd_rgb background;
    float saturation;
    bool invert, keep_hue;
};

/* By saturation, brightness, contrast or gamma. */
bool epd_options_adjust_tone(const struct epd_picture_options *options);
void epd_tone_init(struct epd_tone *tone, const struct epd_picture_options *options,
                   const struct epd_palette *palette);
/* Returns opaque RGB samples for `light`: `pixels` if they will do, else `scratch`, filled.
 * `channels` is 1 for grey or 3 for RGB, and one more with alpha. */
const uint8_t *epd_tone_flatten(const struct epd_tone *tone, const uint8_t *pixels,
                                unsigned channels, size_t width, uint8_t *scratch);
/* The background is inverted with the picture, but not adjusted. */
struct epd_light epd_tone_margin(const struct epd_tone *tone);

#endif
