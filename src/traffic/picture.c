/* The picture of a refresh, as it was sent. */
#include "products.h"

#include "epd/image.h"

enum { MOST_CODES = 16 };

/* A bit for each ink of the palette that has this code in the RAM's plane. */
static unsigned inks_with_code(const struct epd_ram_packing *packing, size_t ram, unsigned code)
{
    unsigned inks = 0;
    for (size_t i = 0; i < packing->palette.count; i++) {
        const enum epd_ink ink = packing->palette.inks[i];
        if (packing->rams[ram].use != EPD_RAM_TELLS || packing->rams[ram].plane.codes[ink] == code)
            inks |= 1U << ink;
    }
    return inks;
}

/* Returns EPD_INK_COUNT for codes that are no ink. */
static enum epd_ink find_ink(const struct epd_ram_packing *packing, unsigned first, unsigned second)
{
    const unsigned by_first = inks_with_code(packing, 0, first),
                   by_second = inks_with_code(packing, 1, second);
    if (by_first & by_second)
        return (enum epd_ink)__builtin_ctz(by_first & by_second);
    /* A third ink's own plane overrides the black and white one. */
    const bool is_colour = by_second == 1U << EPD_INK_RED || by_second == 1U << EPD_INK_YELLOW;
    return is_colour ? (enum epd_ink)__builtin_ctz(by_second) : EPD_INK_COUNT;
}

/* Returns the number of pixels whose code is no ink. They become grey. */
static size_t paint(const struct epd_study *study, const struct epd_ram_packing *packing,
                    struct epd_frame *frame)
{
    const struct epd_ram *rams = study->assembly->whole.rams;
    uint8_t inks[MOST_CODES][MOST_CODES];
    for (unsigned first = 0; first < MOST_CODES; first++)
        for (unsigned second = 0; second < MOST_CODES; second++)
            inks[first][second] = (uint8_t)find_ink(packing, first, second);
    const size_t leading = packing->rams[0].use != EPD_RAM_TELLS;
    size_t strays = 0;
    for (size_t y = 0; y < frame->height; y++) {
        for (size_t x = 0; x < frame->width; x++) {
            const unsigned codes[] = { rams[0].bits ? epd_ram_code(&rams[0], x, y) : 0,
                                       rams[1].bits ? epd_ram_code(&rams[1], x, y) : 0 };
            uint8_t ink = inks[codes[0]][codes[1]];
            strays += ink == EPD_INK_COUNT;
            if (ink == EPD_INK_COUNT)
                ink = codes[leading] < 2 ? EPD_INK_DARK_GRAY : EPD_INK_LIGHT_GRAY;
            const size_t row = study->assembly->flip_y ? frame->height - 1 - y : y;
            frame->inks[row * frame->width + (study->assembly->flip_x ? frame->width - 1 - x : x)] =
                ink;
        }
    }
    return strays;
}

enum epd_status epd_write_picture(const struct epd_study *study, struct epd_buffer *out,
                                  struct epd_error *err)
{
    struct epd_ram_packing packing;
    struct epd_frame frame;
    EPD_TRY(epd_ram_packing_infer(study, &packing, err));
    EPD_TRY(epd_frame_create(&frame, study->width, study->height, EPD_INK_WHITE, err));
    const size_t strays = paint(study, &packing, &frame);
    if (strays)
        epd_warn(study->options.watcher,
                 "%zu pixels have a code whose ink only the waveform decides; they are drawn grey",
                 strays);
    const enum epd_status status = epd_frame_encode_png(&frame, out, err);
    epd_frame_free(&frame);
    return status;
}
