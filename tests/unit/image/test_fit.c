#include "samples.h"

#include <string.h>

static struct epd_layout layout;
static struct epd_picture_options options;

static void set_up(void)
{
    layout = layout_of(4, 2, "#.RYGBO");
    options = epd_picture_defaults();
}

TestSuite(fit, .init = set_up);

static struct epd_picture expect(unsigned width, const char *given, const char *expected)
{
    struct epd_picture picture = convert_letters(width, given, &layout, &options);
    expect_frame(&picture.frame, options.keep_size ? width : layout.width, expected);
    return picture;
}

static unsigned rotation_of(unsigned width, unsigned height)
{
    char letters[64] = "";
    memset(letters, '#', (size_t)width * height);
    struct epd_picture picture = convert_letters(width, letters, &layout, &options);
    epd_frame_free(&picture.frame);
    return picture.rotation;
}

Test(fit, a_native_picture_passes_and_a_crosswise_one_turns_anticlockwise)
{
    struct epd_picture picture = expect(4, "#.RYGBO#", "#.RYGBO#");
    cr_expect(picture.unchanged && picture.rotation == 0);
    picture = expect(2, "#.RYGBO#", ".YB##RGO");
    cr_expect(picture.unchanged && picture.rotation == 90);
}

Test(fit, square_pictures_and_square_panels_are_not_turned)
{
    cr_expect_not(expect(2, "#RGB", ".#R..GB.").unchanged);
    layout = layout_of(2, 2, "#.R");
    expect(1, "#R", "#.R.");
}

Test(fit, a_picture_turns_only_for_a_third_more_area_or_to_fit_exactly)
{
    cr_expect_eq(rotation_of(7, 8), 0);
    cr_expect_eq(rotation_of(6, 7), 90);
    layout = layout_of(8, 7, "#.");
    cr_expect_eq(rotation_of(2, 8), 0);
    cr_expect_eq(rotation_of(7, 8), 90);
}

Test(fit, gravity_names_the_side_that_is_kept_as_the_picture_is_seen)
{
    options.fit = EPD_FIT_COVER;
    options.gravity = EPD_GRAVITY_NORTH;
    expect(4, "####RGBYYBGR....", "####RGBY");
    options.flip_y = true;
    expect(4, "####RGBYYBGR....", "....YBGR");
    options.flip_y = false;
    options.gravity = EPD_GRAVITY_SOUTHEAST;
    expect(6, "##RGBY##YBGR", "RGBYYBGR");
    options.rotate = 180;
    expect(4, "####RGBYYBGR....", "....RGBY");
}

Test(fit, gravity_places_a_picture_between_its_margins)
{
    options.gravity = EPD_GRAVITY_WEST;
    expect(1, "R", "RR..RR..");
}

Test(fit, contain_fills_the_margins_with_the_background)
{
    options.background = epd_ink_nominal(EPD_INK_YELLOW);
    expect(1, "R", "YRRYYRRY");
}

Test(fit, cover_keeps_the_middle)
{
    options.fit = EPD_FIT_COVER;
    expect(4, "RGBY", "GGBBGGBB");
    expect(4, "####RGBYYBGR####", "RGBYYBGR");
}

Test(fit, stretch_may_shrink_one_way_and_grow_the_other)
{
    options.fit = EPD_FIT_STRETCH;
    options.rotate = 0;
    expect(2, "RGRGBYBY", "RRGGBBYY");
}

Test(fit, none_crops_and_pads_around_the_middle)
{
    options.fit = EPD_FIT_NONE;
    expect(7, "#RGBY##", "RGBY....");
    options.flip_x = true;
    expect(7, "#RGBY##", "#YBG....");
}

Test(fit, flipping_comes_before_turning)
{
    options.flip_x = true;
    options.rotate = 270;
    cr_expect_not(expect(2, "#.RYGBO#", "#BY.OGR#").unchanged);
}

Test(fit, inverting_keeps_hues_and_takes_the_margins_along)
{
    options.invert = true;
    expect(2, "#.RO", "#.###RO#");
    layout = layout_of(4, 1, "#dl.");
    expect(4, "#dl.", ".ld#");
}

Test(fit, measured_colours_leave_nominal_inks_alone)
{
    layout = layout_of(4, 1, "#dl.");
    layout.palette.is_measured[EPD_INK_DARK_GRAY] = true;
    layout.palette.measured[EPD_INK_DARK_GRAY] = (struct epd_rgb){ 20, 20, 20 };
    cr_expect(expect(4, "dddl", "dddl").unchanged);
}

Test(fit, red_or_yellow_alone_is_the_third_ink)
{
    layout = layout_of(4, 1, "#.Y");
    cr_expect(expect(4, "#RR.", "#YY.").unchanged);
    layout = layout_of(4, 1, "#.R");
    cr_expect(expect(4, "#YY.", "#RR.").unchanged);
    options.dither = EPD_DITHER_THRESHOLD;
    cr_expect_not(expect(4, "#RY.", "#R..").unchanged);
}

Test(fit, a_patch_keeps_its_size_unless_it_fits_neither_way)
{
    options.keep_size = true;
    cr_expect(expect(1, "#RGB", "#RGB").unchanged);
    const char square[] = "P1 3 3 000 000 000";
    struct epd_picture picture;
    struct epd_error err;
    cr_expect_eq(read_bytes(square, strlen(square), "a", &layout, &options, &picture, &err),
                 EPD_ERR_INPUT);
    cr_expect_not_null(strstr(err.message, "3x3 patch"), "got: %s", err.message);
}
