/* Chooses the one ink in which a stroke is drawn. */
#ifndef EPD_IMAGE_KINDS_PENS_H
#define EPD_IMAGE_KINDS_PENS_H

#include "image/dither/ink_shares.h"
#include "marks.h"

/* Starts zeroed but for the first two, which it borrows. */
struct epd_pens {
    const struct epd_palette *palette;
    const struct epd_mixer *mixer;
    /* The latest choices. Like pens are judged alike, or a word near a limit would be motley. */
    struct epd_pen {
        struct epd_rgb paper, color;
        enum epd_ink ink;
        uint8_t width;
    } latest[32];
    size_t count;
};

/* How much the tone changes from the mix to the ink, from 0 to 1: on the glass, and in a preview's
 * nominal colours. */
float epd_glass_change(const struct epd_mixer *mixer, const struct epd_mix *mix, enum epd_ink ink);
float epd_nominal_change(const struct epd_mix *mix, enum epd_ink ink);

/* `fill` is how the paper is drawn. Returns EPD_INK_COUNT where dots are the safer choice. */
enum epd_ink epd_pens_choose(struct epd_pens *pens, const struct epd_mark *mark,
                             struct epd_rgb paper, const struct epd_mix *fill);

#endif
