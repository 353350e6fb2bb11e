/* What Pillow cannot write is spelled out here, from the formats' specifications. */
#include "samples.h"

#include <string.h>

#define BYTES(literal) (literal), sizeof(literal) - 1

static void expect_picture(const void *bytes, size_t size, unsigned width, const char *letters)
{
    const struct epd_layout layout = layout_of(width, strlen(letters) / width, ink_letters);
    struct epd_picture picture;
    struct epd_error err = { 0 };
    cr_assert_eq(read_bytes(bytes, size, "a", &layout, NULL, &picture, &err), EPD_OK, "%s",
                 err.message);
    cr_expect(picture.unchanged && strcmp(picture.format, "planes") != 0);
    expect_frame(&picture.frame, width, letters);
}

static void expect_refusal(const void *bytes, size_t size, const char *words)
{
    const struct epd_layout layout = layout_of(122, 250, "#.");
    struct epd_picture picture;
    struct epd_error err = { 0 };
    cr_expect_eq(read_bytes(bytes, size, "a", &layout, NULL, &picture, &err), EPD_ERR_INPUT);
    cr_expect_not_null(strstr(err.message, words), "got: %s", err.message);
}

Test(pnm, text_formats_take_comments_and_any_maximum)
{
    expect_picture(BYTES("P1\n# note\n3 2\n010 1\n10"), 3, ".#.##.");
    expect_picture(BYTES("P2 4#note\r1 3\n0 1 2 3"), 4, "#dl.");
    expect_picture(BYTES("P3\t2 1 1000  1000 0 0  1000 1000 0\n"), 2, "RY");
}

Test(pnm, binary_samples_may_look_like_spaces_or_take_two_bytes)
{
    expect_picture(BYTES("P4 4 1\n\n"), 4, "....");
    expect_picture(BYTES("P5 2 1 768\n\x01\x00\x02\x00"), 2, "dl");
}

Test(pnm, nonsense_is_refused)
{
    expect_refusal(BYTES("P2 1 1 0 0"), "maximum");
    expect_refusal(BYTES("P2 1 1 9 10"), "above the maximum");
    expect_refusal(BYTES("P5 -1 1 255 x"), "malformed");
    expect_refusal(BYTES("P5 0 1 255 x"), "no pixels");
    expect_refusal(BYTES("P4 99999999999 1 x"), "too large");
    expect_refusal(BYTES("P4 65536 1 x"), "limit");
    expect_refusal(BYTES("P4 16000 16001 x"), "limit");
    expect_refusal(BYTES("P4 16000 16000 x"), "truncated");
}

static struct epd_buffer bmp;

static void free_bmp(void)
{
    epd_buffer_free(&bmp);
}

TestSuite(bmp, .fini = free_bmp);

static void append_number(uint32_t value)
{
    epd_buffer_append(&bmp, (uint8_t[]){ value, value >> 8, value >> 16, value >> 24 }, 4);
}

/* `table` is the palette or the masks. */
static void make_bmp(int width, int height, unsigned bits, unsigned compression, const char *table,
                     size_t table_size, const char *data, size_t data_size)
{
    const uint32_t start = 54 + table_size;
    const uint32_t fields[] = { start + data_size,
                                0,
                                start,
                                40,
                                width,
                                height,
                                bits << 16 | 1,
                                compression,
                                data_size,
                                0,
                                0,
                                bits <= 8 ? table_size / 4 : 0,
                                0 };
    epd_buffer_clear(&bmp);
    epd_buffer_append(&bmp, "BM", 2);
    for (size_t i = 0; i < EPD_COUNT(fields); i++)
        append_number(fields[i]);
    epd_buffer_append(&bmp, table, table_size);
    epd_buffer_append(&bmp, data, data_size);
}

#define WHITE_RED_BLUE BYTES("\xff\xff\xff\0\0\0\xff\0\xff\0\0\0")

Test(bmp, rows_run_upwards_unless_the_height_is_negative)
{
    make_bmp(3, 2, 4, 0, WHITE_RED_BLUE, BYTES("\x01\x20\0\0\x22\x10\0\0"));
    expect_picture(bmp.bytes, bmp.size, 3, "BBR.RB");
    make_bmp(3, -2, 2, 0, WHITE_RED_BLUE, BYTES("\x18\0\0\0\xa4\0\0\0"));
    expect_picture(bmp.bytes, bmp.size, 3, ".RBBBR");
}

Test(bmp, sixteen_bits_are_555_unless_masks_say_otherwise)
{
    make_bmp(2, 1, 16, 0, BYTES(""), BYTES("\x00\x7c\xe0\x03"));
    expect_picture(bmp.bytes, bmp.size, 2, "RG");
    make_bmp(2, 1, 16, 3, BYTES("\0\xf8\0\0\xe0\x07\0\0\x1f\0\0\0"), BYTES("\xe0\xff\x1f\x00"));
    expect_picture(bmp.bytes, bmp.size, 2, "YB");
}

Test(bmp, the_fourth_byte_is_alpha_only_with_a_mask)
{
    make_bmp(2, 1, 32, 0, BYTES(""), BYTES("\0\0\0\0\xff\0\0\xff"));
    expect_picture(bmp.bytes, bmp.size, 2, "#B");
    make_bmp(2, 1, 32, 6, BYTES("\xff\0\0\0\0\xff\0\0\0\0\xff\0\0\0\0\xff"),
             BYTES("\0\0\0\0\xff\0\0\xff"));
    expect_picture(bmp.bytes, bmp.size, 2, ".R");
}

Test(bmp, runs_repeat_copy_and_skip)
{
    make_bmp(5, 3, 8, 1, WHITE_RED_BLUE,
             BYTES("\2\1"
                   "\0\3\2\0\2\0"
                   "\0\0"
                   "\0\2\3\1"
                   "\1\2"
                   "\0\1"));
    expect_picture(bmp.bytes, bmp.size, 5, "...B......RRB.B");
    make_bmp(6, 1, 4, 2, WHITE_RED_BLUE, BYTES("\3\x12\0\3\x20\x10\0\1"));
    expect_picture(bmp.bytes, bmp.size, 6, "RBRB.R");
}

Test(bmp, the_os2_header_has_short_sides_and_colours)
{
    expect_picture(BYTES("BM\x24\0\0\0\0\0\0\0\x20\0\0\0\x0c\0\0\0\3\0\1\0\1\0\1\0"
                         "\0\0\xff\0\0\0\x40\0\0\0"),
                   3, "R#R");
}

Test(bmp, nonsense_is_refused)
{
    make_bmp(1, 1, 8, 0, WHITE_RED_BLUE, BYTES("\3\0\0\0"));
    expect_refusal(bmp.bytes, bmp.size, "palette");
    make_bmp(1, 1, 7, 0, WHITE_RED_BLUE, BYTES("\0\0\0\0"));
    expect_refusal(bmp.bytes, bmp.size, "7 bits");
    make_bmp(1, INT32_MIN, 24, 0, BYTES(""), BYTES("\0\0\0\0"));
    expect_refusal(bmp.bytes, bmp.size, "limit");
    make_bmp(1, 2, 8, 1, WHITE_RED_BLUE, BYTES("\1\1\0\0"));
    expect_refusal(bmp.bytes, bmp.size, "truncated");
}

Test(gif, what_the_first_frame_leaves_of_the_screen_is_background)
{
    /* One red pixel at 1,1: the three-bit codes are clear, 1 and end. */
    expect_picture(BYTES("GIF89a\3\0\2\0\x80\0\0\0\0\0\xff\0\0"
                         ",\1\0\1\0\1\0\1\0\0\2\2\x4c\1\0;"),
                   3, "....R.");
}

Test(detect, planes_may_begin_like_a_picture)
{
    struct epd_layout layout = layout_of(64, 1, "#.");
    layout.planes[0].bits = 1;
    const char *const starts[] = { "BM......", "P4 9 9 .", "\xff\xd8\xff.....", "II*....." };
    for (size_t i = 0; i < EPD_COUNT(starts); i++) {
        struct epd_picture picture;
        struct epd_buffer packed = { 0 };
        cr_assert_eq(read_bytes(starts[i], 8, "a", &layout, NULL, &picture, NULL), EPD_OK);
        epd_layout_pack(&layout, &picture.frame, &packed);
        cr_expect_str_eq(epd_buffer_text(&packed), starts[i]);
        epd_buffer_free(&packed);
        epd_frame_free(&picture.frame);
    }
}

Test(detect, a_picture_with_the_size_of_the_planes_is_planes_only_by_name)
{
    struct epd_layout layout = layout_of(64, 1, "#.");
    layout.planes[0].bits = 1;
    for (int is_bin = 0; is_bin <= 1; is_bin++) {
        struct epd_picture picture;
        cr_assert_eq(
            read_bytes(BYTES("P4 8 1 x"), is_bin ? "a.BIN" : "a", &layout, NULL, &picture, NULL),
            EPD_OK);
        cr_expect_str_eq(picture.format, is_bin ? "planes" : "pbm");
        epd_frame_free(&picture.frame);
    }
}
