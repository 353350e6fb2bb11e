/* Which inks make a colour, and in what shares.
 *
 * A colour takes at most the two coloured inks beside its hue, and two greys for its lightness.
 * Dithering picks only among those, so a grey gets no coloured specks, and a colour that the panel
 * cannot reach leaves no error to smear over its neighbours. */
#ifndef EPD_IMAGE_DITHER_INK_SHARES_H
#define EPD_IMAGE_DITHER_INK_SHARES_H

#include "glass_tone.h"

/* Linear light as luminance, from black's 0 to white's 1, and two axes that are 0 for greys. */
struct epd_shade {
    float y, u, v;
};

struct epd_mixer {
    struct epd_curve curve;
    float solid_black, paper_white;         /* luminances after the curve */
    struct epd_shade shades[EPD_INK_COUNT]; /* indexed by ink, as on the glass */
    struct epd_light nominal[EPD_INK_COUNT];
    struct epd_light lights[EPD_INK_COUNT]; /* the shades, by channel */
    float reaches[EPD_INK_COUNT]; /* within which a nominal colour draws others to its ink */
    bool is_vivid;                /* it makes up for a dull full-colour glass */
    size_t gray_count, color_count;
    enum epd_ink grays[EPD_INK_COUNT];  /* from dark to light */
    enum epd_ink colors[EPD_INK_COUNT]; /* anticlockwise by hue */
};

enum { EPD_MIX_INKS = 4 };

/* The shares are above 0 and add up to 1. The darkest ink comes first. */
struct epd_mix {
    uint8_t count;
    uint8_t inks[EPD_MIX_INKS];
    float shares[EPD_MIX_INKS];
};

static inline struct epd_mix epd_mix_only(enum epd_ink ink)
{
    return (struct epd_mix){ 1, { (uint8_t)ink }, { 1 } };
}

/* The palette must have black and white. */
void epd_mixer_init(struct epd_mixer *mixer, const struct epd_palette *palette,
                    enum epd_tone_curve tone);
struct epd_mix epd_mixer_mix(const struct epd_mixer *mixer, struct epd_light light);
/* With grey inks alone. */
void epd_mixer_mix_gray(const struct epd_mixer *mixer, float luminance, struct epd_mix *mix);
/* Whichever of the two suits the palette. */
struct epd_mix epd_mixer_mix_color(const struct epd_mixer *mixer, struct epd_rgb color);

float epd_mix_share(const struct epd_mix *mix, enum epd_ink ink);
/* Its luminance on the glass, from black's 0 to white's 1. */
float epd_mix_tone(const struct epd_mixer *mixer, const struct epd_mix *mix);

#endif
