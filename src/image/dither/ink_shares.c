#include "ink_shares.h"

#include <math.h>
#include <sys/param.h>

/* The figures below were chosen by eye, on previews of photos, scans and drawings. */

/* JPEG noise in flat areas stays within these: sRGB 253 and up, 6 and down. */
static const float paper_white = 0.98F, solid_black = 0.002F;
/* A colour that needs this much of one coloured ink gets nothing else. */
static const float solid_color = 0.96F;
/* A tint counts as grey up to the first spread of its channels, and in full from the second. */
static const float gray_spread = 0.04F, color_spread = 0.12F;
/* A lone ink serves hues up to the angle with this cosine, less and less. */
static const float hue_reach = 0.5F;
/* Colours this near to a nominal ink, summed over the channels, are drawn to the measured one. */
static const float pull_reach = 0.75F;
/* A full-colour glass is so dull that a faithful mix looks washed out. These bring its photos to
 * about the chroma that epdoptimize gives them. */
static const float vivid_gain = 1.5F, vivid_shift = 0.45F;
/* In a colour that is all but white, a share of yellow stands in for this many of green. */
static const float pale_yellow = 10;
/* A smaller share is rounding error. */
static const float least_share = 0.001F;

static float clamp(float value)
{
    return value < 0 ? 0 : value > 1 ? 1 : value;
}

static struct epd_shade shade_of(struct epd_light light)
{
    return (struct epd_shade){
        epd_light_luminance(light),
        light.r - (light.g + light.b) / 2,
        0.8660254F * (light.g - light.b),
    };
}

static float stretch(float value, float black, float white)
{
    return white > black ? (value - black) / (white - black) : value;
}

static struct epd_shade shade_on_glass(const struct epd_palette *palette, enum epd_tone_curve tone,
                                       enum epd_ink ink)
{
    struct epd_shade shade = shade_of(epd_glass_ink_light(palette, tone, ink));
    if (ink != EPD_INK_BLACK && ink != EPD_INK_WHITE)
        shade.y = MAX(0.001F, MIN(shade.y, 0.999F));
    return epd_ink_is_gray(ink) ? (struct epd_shade){ .y = shade.y } : shade;
}

/* No ink draws another's nominal colour to itself. */
static float reach_of(const struct epd_palette *palette, enum epd_ink ink)
{
    const struct epd_light own = epd_light_of(epd_ink_nominal(ink));
    float reach = pull_reach;
    for (size_t i = 0; i < palette->count; i++)
        if (palette->inks[i] != ink)
            reach = fminf(reach,
                          epd_light_distance(own, epd_light_of(epd_ink_nominal(palette->inks[i]))));
    return reach;
}

static void insert_sorted(enum epd_ink *inks, size_t *count, enum epd_ink ink, const float *keys)
{
    size_t at = (*count)++;
    for (; at && keys[inks[at - 1]] > keys[ink]; at--)
        inks[at] = inks[at - 1];
    inks[at] = ink;
}

void epd_mixer_init(struct epd_mixer *mixer, const struct epd_palette *palette,
                    enum epd_tone_curve tone)
{
    *mixer = (struct epd_mixer){ .is_vivid = tone == EPD_TONE_GLASS &&
                                             palette->is_measured[EPD_INK_GREEN] &&
                                             palette->is_measured[EPD_INK_BLUE] };
    epd_curve_init(&mixer->curve, tone, palette);
    mixer->solid_black = epd_curve_at(&mixer->curve, solid_black);
    mixer->paper_white = epd_curve_at(&mixer->curve, paper_white);
    float keys[EPD_INK_COUNT] = { 0 };
    for (size_t i = 0; i < palette->count; i++) {
        const enum epd_ink ink = palette->inks[i];
        const struct epd_shade shade = mixer->shades[ink] = shade_on_glass(palette, tone, ink);
        mixer->nominal[ink] = epd_light_of(epd_ink_nominal(ink));
        mixer->lights[ink] = epd_glass_ink_light(palette, tone, ink);
        mixer->reaches[ink] = palette->is_measured[ink] ? reach_of(palette, ink) : 0;
        keys[ink] = epd_ink_is_gray(ink) ? shade.y : atan2f(shade.v, shade.u);
        if (epd_ink_is_gray(ink))
            insert_sorted(mixer->grays, &mixer->gray_count, ink, keys);
        else
            insert_sorted(mixer->colors, &mixer->color_count, ink, keys);
    }
}

/* The coloured part of a mix. */
struct tint {
    enum epd_ink inks[2];
    float shares[2];
};

static float cross(struct epd_shade a, struct epd_shade b)
{
    return a.u * b.v - a.v * b.u;
}

static float dot(struct epd_shade a, struct epd_shade b)
{
    return a.u * b.u + a.v * b.v;
}

static bool tint_between_inks(const struct epd_mixer *mixer, struct epd_shade shade,
                              struct tint *tint)
{
    for (size_t i = 0; i < mixer->color_count; i++) {
        const enum epd_ink from = mixer->colors[i];
        const enum epd_ink to = mixer->colors[i + 1 < mixer->color_count ? i + 1 : 0];
        const float area = cross(mixer->shades[from], mixer->shades[to]);
        const float a = cross(shade, mixer->shades[to]), b = cross(mixer->shades[from], shade);
        if (area > 1e-4F && a >= 0 && b >= 0 && a + b > 0) {
            *tint = (struct tint){ { from, to }, { a / area, b / area } };
            return true;
        }
    }
    return false;
}

static struct tint tint_of_nearest_ink(const struct epd_mixer *mixer, struct epd_shade shade)
{
    struct tint tint = { 0 };
    float nearness = 0;
    for (size_t i = 0; i < mixer->color_count; i++) {
        const struct epd_shade ink = mixer->shades[mixer->colors[i]];
        const float along = dot(shade, ink), lengths = sqrtf(dot(shade, shade) * dot(ink, ink));
        const float near = lengths > 0 ? (along / lengths - hue_reach) / (1 - hue_reach) : 0;
        if (near > nearness) {
            nearness = near;
            tint = (struct tint){ { mixer->colors[i] }, { along / dot(ink, ink) * near * near } };
        }
    }
    return tint;
}

static float tint_luminance(const struct epd_mixer *mixer, const struct tint *tint)
{
    return tint->shares[0] * mixer->shades[tint->inks[0]].y +
           tint->shares[1] * mixer->shades[tint->inks[1]].y;
}

/* A colour beyond the inks gives up saturation to keep its lightness, and with that its detail.
 * Returns the luminance to aim for, which a vivid mixer lets move a part of the way instead. */
static float limit_to_gamut(const struct epd_mixer *mixer, float luminance, struct tint *tint)
{
    const float total = tint->shares[0] + tint->shares[1], light = tint_luminance(mixer, tint);
    float kept = total > 1 ? 1 / total : 1;
    const float lightest = 1 - (total - light) * kept;
    if (mixer->is_vivid && luminance > lightest)
        luminance -= vivid_shift * (1 - luminance) * (luminance - lightest);
    else if (mixer->is_vivid && luminance < light * kept)
        luminance += vivid_shift * (light * kept - luminance);
    if (light * kept > luminance)
        kept = luminance / light;
    if ((total - light) * kept > 1 - luminance)
        kept = (1 - luminance) / (total - light);
    tint->shares[0] *= kept;
    tint->shares[1] *= kept;
    return luminance;
}

static struct tint tint_of(const struct epd_mixer *mixer, struct epd_light light)
{
    /* The square root is near enough to how sRGB spaces its values. */
    const float spread =
        sqrtf(epd_most(light.r, light.g, light.b)) - sqrtf(epd_least(light.r, light.g, light.b));
    const float strength = clamp((spread - gray_spread) / (color_spread - gray_spread)) *
                           (mixer->is_vivid ? vivid_gain : 1);
    struct tint tint = { 0 };
    if (strength == 0)
        return tint;
    struct epd_shade shade = shade_of(light);
    shade.u *= strength;
    shade.v *= strength;
    if (!tint_between_inks(mixer, shade, &tint))
        tint = tint_of_nearest_ink(mixer, shade);
    /* Green ink is so dark and dull that correcting the hue of a pale yellow would leave it grey.
     */
    if (tint.inks[0] == EPD_INK_YELLOW && tint.inks[1] == EPD_INK_GREEN) {
        const float white = epd_least(light.r, light.g, light.b);
        tint.shares[1] = MAX(0, tint.shares[1] - pale_yellow * white * white * tint.shares[0]);
    }
    return tint;
}

static void add_ink(const struct epd_mixer *mixer, struct epd_mix *mix, enum epd_ink ink,
                    float share)
{
    if (share < least_share)
        return;
    size_t at = mix->count++;
    for (; at && mixer->shades[mix->inks[at - 1]].y > mixer->shades[ink].y; at--) {
        mix->inks[at] = mix->inks[at - 1];
        mix->shares[at] = mix->shares[at - 1];
    }
    mix->inks[at] = (uint8_t)ink;
    mix->shares[at] = share;
}

/* Fills `mix` in place: reading back a struct that was just built from bytes stalls the CPU. */
static inline void mix_gray(const struct epd_mixer *mixer, float luminance, struct epd_mix *mix)
{
    if (luminance >= mixer->paper_white || luminance <= mixer->solid_black) {
        *mix = epd_mix_only(luminance >= mixer->paper_white ? EPD_INK_WHITE : EPD_INK_BLACK);
        return;
    }
    size_t upper = 1;
    while (upper + 1 < mixer->gray_count && mixer->shades[mixer->grays[upper]].y < luminance)
        upper++;
    const enum epd_ink dark = mixer->grays[upper - 1], light = mixer->grays[upper];
    const float share = stretch(luminance, mixer->shades[dark].y, mixer->shades[light].y);
    if (share < least_share || share > 1 - least_share)
        *mix = epd_mix_only(share < least_share ? dark : light);
    else
        *mix = (struct epd_mix){ 2, { (uint8_t)dark, (uint8_t)light }, { 1 - share, share } };
}

struct epd_mix epd_mixer_mix(const struct epd_mixer *mixer, struct epd_light light)
{
    /* A nominal colour asks for its ink by name, however that looks on the glass. The colours
     * around it move a part of the way, so that a gradient has no step. */
    struct epd_light wanted = epd_curve_light(&mixer->curve, light);
    for (size_t i = 0; i < mixer->color_count; i++) {
        const enum epd_ink ink = mixer->colors[i];
        const float away = epd_light_distance(light, mixer->nominal[ink]);
        if (away < 1 - paper_white)
            return epd_mix_only(ink);
        if (away < mixer->reaches[ink]) {
            const float near = 1 - away / mixer->reaches[ink];
            const float pull = near * near * (3 - 2 * near);
            epd_light_add(&wanted, wanted, -pull);
            epd_light_add(&wanted, mixer->lights[ink], pull);
        }
    }
    struct tint tint = tint_of(mixer, wanted);
    const float luminance = limit_to_gamut(mixer, clamp(epd_light_luminance(wanted)), &tint);
    struct epd_mix mix = { 0 };
    for (size_t i = 0; i < EPD_COUNT(tint.inks); i++) {
        if (tint.shares[i] >= solid_color)
            return epd_mix_only(tint.inks[i]);
        add_ink(mixer, &mix, tint.inks[i], tint.shares[i]);
    }
    const float rest = 1 - tint.shares[0] - tint.shares[1];
    if (rest <= 0)
        return mix;
    struct epd_mix gray;
    mix_gray(mixer, (luminance - tint_luminance(mixer, &tint)) / rest, &gray);
    for (size_t i = 0; i < gray.count; i++)
        add_ink(mixer, &mix, gray.inks[i], gray.shares[i] * rest);
    return mix;
}

void epd_mixer_mix_gray(const struct epd_mixer *mixer, float luminance, struct epd_mix *mix)
{
    mix_gray(mixer, epd_curve_at(&mixer->curve, luminance), mix);
    /* As with colours, a nominal grey asks for its ink by name. */
    for (size_t i = 1; i + 1 < mixer->gray_count; i++)
        if (luminance == mixer->nominal[mixer->grays[i]].g)
            *mix = epd_mix_only(mixer->grays[i]);
}

struct epd_mix epd_mixer_mix_color(const struct epd_mixer *mixer, struct epd_rgb color)
{
    const struct epd_light light = epd_light_of(color);
    if (mixer->color_count)
        return epd_mixer_mix(mixer, light);
    struct epd_mix mix;
    epd_mixer_mix_gray(mixer, epd_light_luminance(light), &mix);
    return mix;
}

float epd_mix_share(const struct epd_mix *mix, enum epd_ink ink)
{
    for (size_t i = 0; i < mix->count; i++)
        if (mix->inks[i] == ink)
            return mix->shares[i];
    return 0;
}

float epd_mix_tone(const struct epd_mixer *mixer, const struct epd_mix *mix)
{
    float tone = 0;
    for (size_t i = 0; i < mix->count; i++)
        tone += mix->shares[i] * mixer->shades[mix->inks[i]].y;
    return tone;
}
