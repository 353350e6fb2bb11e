#include "samples.h"

#include <string.h>

static const unsigned sizes[][2] = { { 80, 128 }, { 122, 250 }, { 200, 200 }, { 960, 680 } };

static struct epd_frame draw(const char *name, const unsigned *size, const char *inks)
{
    const struct epd_layout layout = layout_of(size[0], size[1], inks);
    struct epd_frame frame;
    cr_assert_eq(epd_pattern_draw(name, &layout, &frame, NULL), EPD_OK);
    cr_assert(frame.width == size[0] && frame.height == size[1]);
    return frame;
}

static uint8_t ink_at(const struct epd_frame *frame, size_t x, size_t y)
{
    return frame->inks[y * frame->width + x];
}

Test(pattern, checker_and_bars_change_every_eight_pixels_from_a_black_corner)
{
    const struct {
        const char *name;
        unsigned across, down;
    } cases[] = { { "checker", 1, 1 }, { "hbars", 0, 1 }, { "vbars", 1, 0 } };
    for (size_t i = 0; i < EPD_COUNT(cases); i++) {
        struct epd_frame frame = draw(cases[i].name, sizes[1], "#.R");
        size_t wrong = 0;
        for (size_t y = 0; y < frame.height; y++)
            for (size_t x = 0; x < frame.width; x++)
                wrong += (ink_at(&frame, x, y) == EPD_INK_WHITE) !=
                         (x / 8 * cases[i].across + y / 8 * cases[i].down) % 2;
        cr_expect_eq(wrong, 0, "%s", cases[i].name);
        epd_frame_free(&frame);
    }
}

Test(pattern, edges_has_a_one_pixel_frame_and_a_mark_in_one_corner)
{
    for (size_t i = 0; i < EPD_COUNT(sizes); i++) {
        struct epd_frame frame = draw("edges", sizes[i], "#.");
        const size_t right = frame.width - 1, bottom = frame.height - 1;
        size_t gaps = 0;
        for (size_t y = 0; y <= bottom; y++)
            for (size_t x = 0; x <= right; x += y % bottom ? right : 1)
                gaps += ink_at(&frame, x, y) != EPD_INK_BLACK;
        cr_expect_eq(gaps, 0);
        cr_expect(ink_at(&frame, 22, 1) == EPD_INK_WHITE && ink_at(&frame, 20, 1) == EPD_INK_BLACK);
        cr_expect_eq(ink_at(&frame, 12, 12), EPD_INK_BLACK);
        cr_expect_eq(ink_at(&frame, right - 12, 12), EPD_INK_WHITE);
        cr_expect_eq(ink_at(&frame, right - 12, bottom - 12), EPD_INK_WHITE);
        cr_expect_eq(ink_at(&frame, 12, bottom - 12), EPD_INK_WHITE);
        epd_frame_free(&frame);
    }
}

Test(pattern, inks_has_a_labelled_bar_for_each_ink)
{
    const char *const palettes[] = { "#.", "#dl.", "#.GBRYO" };
    for (size_t i = 0; i < EPD_COUNT(sizes) * EPD_COUNT(palettes); i++) {
        const char *inks = palettes[i / EPD_COUNT(sizes)];
        struct epd_frame frame = draw("inks", sizes[i % EPD_COUNT(sizes)], inks);
        for (size_t bar = 0; inks[bar]; bar++) {
            const size_t y = (2 * bar + 1) * frame.height / (2 * strlen(inks));
            size_t label = 0;
            for (size_t x = 0; x < frame.width; x++)
                label += ink_letters[ink_at(&frame, x, y)] != inks[bar];
            cr_expect_eq(ink_letters[ink_at(&frame, 0, y)], inks[bar]);
            cr_expect_eq(ink_letters[ink_at(&frame, frame.width - 1, y)], inks[bar]);
            cr_expect(label > 0 && label < frame.width / 2);
        }
        epd_frame_free(&frame);
    }
}

Test(pattern, an_unknown_name_says_where_the_known_ones_are)
{
    const struct epd_layout layout = layout_of(8, 8, "#.");
    struct epd_frame frame;
    struct epd_error err;
    cr_assert_eq(epd_pattern_draw("plaid", &layout, &frame, &err), EPD_ERR_INPUT);
    cr_expect_not_null(strstr(err.message, "epdctl help pattern"), "got: %s", err.message);
}
