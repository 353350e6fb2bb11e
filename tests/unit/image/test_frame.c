#include "samples.h"

#include <string.h>

Test(ink, names_are_found_in_any_case_and_spelling)
{
    enum epd_ink ink;
    cr_expect(epd_ink_find("Dark-Grey", &ink) && ink == EPD_INK_DARK_GRAY);
    cr_expect(epd_ink_find("ORANGE", &ink) && ink == EPD_INK_ORANGE);
    cr_expect_not(epd_ink_find("gray", &ink));
}

Test(frame, turns_anticlockwise)
{
    struct epd_frame frame = frame_of(3, "#.RYGB"), turned;
    const char *const expected[] = { "#.RYGB", "RB.G#Y", "BGYR.#", "Y#G.BR" };
    for (unsigned quarters = 0; quarters < 4; quarters++) {
        cr_assert_eq(epd_frame_rotate(&frame, 90 * quarters, &turned, NULL), EPD_OK);
        expect_frame(&turned, quarters % 2 ? 2 : 3, expected[quarters]);
    }
    epd_frame_free(&frame);
}

Test(frame, a_patch_is_placed_as_seen_in_the_turned_picture)
{
    struct epd_frame frame = frame_of(2, "......"), patch = frame_of(2, "#R");
    cr_expect_eq(epd_frame_place(&frame, &patch, 1, 1, 90, NULL), EPD_OK);
    struct epd_error err;
    cr_expect_eq(epd_frame_place(&frame, &patch, 2, 0, 90, &err), EPD_ERR_INPUT);
    cr_expect_not_null(strstr(err.message, "3x2"), "got: %s", err.message);
    cr_expect_eq(epd_frame_place(&frame, &patch, UINT32_MAX, 0, 0, NULL), EPD_ERR_INPUT);
    expect_frame(&frame, 2, ".R.#..");
    epd_frame_free(&patch);
}

static struct epd_layout red_panel(unsigned width, unsigned height)
{
    struct epd_layout layout = layout_of(width, height, "#.R");
    layout.plane_count = 2;
    layout.planes[0] = (struct epd_plane){ "bw", 1, { [EPD_INK_WHITE] = 1, [EPD_INK_RED] = 1 }, 1 };
    layout.planes[1] = (struct epd_plane){ "red", 1, { [EPD_INK_RED] = 1 }, 0 };
    return layout;
}

Test(planes, are_mirrored_before_they_are_padded)
{
    struct epd_layout layout = red_panel(3, 2);
    layout.ram_width = 10;
    layout.mirror_x = layout.mirror_y = true;
    struct epd_frame frame = frame_of(3, "#..R.#"), again;
    struct epd_buffer packed = { 0 };
    epd_layout_pack(&layout, &frame, &packed);
    const uint8_t expected[] = { 0x7f, 0xff, 0xdf, 0xff, 0x20, 0x00, 0x00, 0x00 };
    cr_assert_eq(packed.size, sizeof expected);
    cr_expect_arr_eq(packed.bytes, expected, sizeof expected);
    cr_assert_eq(epd_layout_unpack(&layout, packed.bytes, packed.size, &again, NULL), EPD_OK);
    expect_frame(&again, 3, "#..R.#");
    epd_buffer_free(&packed);
    epd_frame_free(&frame);
}

Test(planes, ink_codes_come_from_the_layout)
{
    struct epd_layout layout = layout_of(6, 1, "#.YRBG");
    layout.planes[0].codes[EPD_INK_BLUE] = 5;
    layout.planes[0].codes[EPD_INK_GREEN] = 6;
    struct epd_frame frame = frame_of(6, "#.YRBG");
    struct epd_buffer packed = { 0 };
    epd_layout_pack(&layout, &frame, &packed);
    cr_assert_eq(packed.size, 3);
    cr_expect_arr_eq(packed.bytes, "\x01\x23\x56", 3);
    epd_buffer_free(&packed);
    epd_frame_free(&frame);

    struct epd_error err;
    cr_expect_eq(epd_layout_unpack(&layout, (const uint8_t *)"\x01\x24\x56", 3, &frame, &err),
                 EPD_ERR_INPUT);
    cr_expect_not_null(strstr(err.message, "pixel 3,0"), "got: %s", err.message);
}

Test(planes, red_wins_over_black)
{
    const struct epd_layout layout = red_panel(4, 1);
    struct epd_frame frame;
    cr_assert_eq(epd_layout_unpack(&layout, (const uint8_t *)"\x50\x30", 2, &frame, NULL), EPD_OK);
    expect_frame(&frame, 4, "#.RR");
}

Test(planes, a_wrong_size_is_refused_with_the_right_one)
{
    const struct epd_layout layout = red_panel(122, 250);
    struct epd_frame frame;
    struct epd_error err;
    cr_expect_eq(epd_layout_unpack(&layout, (const uint8_t *)"x", 1, &frame, &err), EPD_ERR_INPUT);
    cr_expect_not_null(strstr(err.message, "8000"), "got: %s", err.message);
}
