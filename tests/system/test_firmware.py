"""Pictures out to firmware and back in: XBM, arrays, icons and layouts."""
import io
import subprocess
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT
from PIL import Image
from sim import BLACK, GREYS, RED, WHITE, WINSTAR, Sim, load, noise, save

CASES = ROOT / "tests/cases"
YELLOW, GREEN, BLUE = (255, 255, 0), (0, 255, 0), (0, 0, 255)
THREE, FOUR = (BLACK, WHITE, RED), (BLACK, WHITE, YELLOW, RED)
SIX = (*FOUR, BLUE, GREEN)
ICON = noise((13, 10))
IS_WHITE = ICON[..., 0] == 255


def has(pixels, ink):
    return (pixels == ink).all(axis=2)


def codes(pixels, inks, bits, values=None):
    """Rows of whole bytes, padded with white, with the leftmost pixel in the highest bits."""
    values = values or range(len(inks))
    table = sum(has(pixels, ink) * value for ink, value in zip(inks, values))
    table = np.pad(table, ((0, 0), (0, -table.shape[1] % (8 // bits))),
                   constant_values=values[inks.index(WHITE)])
    return np.packbits(np.unpackbits(table.astype(np.uint8)[..., None], axis=2)[..., -bits:]).tobytes()


def listed(data):
    return ", ".join(f"0x{byte:02x}" for byte in bytes(data))


def rows(mask, **order):
    return np.packbits(mask, axis=1, **order).tobytes()


def read(epdctl, text, *args, size="13x10", encoding="utf-8"):
    Path("source").write_bytes(text.encode(encoding))
    result = epdctl.json("convert", "source", "--size", size, "-o", "read.png", *args)
    assert "{width}x{height}".format(**result["input"]) == size
    return load("read.png")


def test_gfx_arrays_draw_the_picture_as_it_is_seen(epdctl):
    pixels = noise((250, 122), inks=THREE)
    result = epdctl.json("-p", "waveshare-2in13b-v4", "convert", save(pixels, "in.png"),
                         "--layout", "gfx", "-o", "my logo.h")
    assert (result["layout"], result["width"], result["height"]) == ("gfx", 250, 122)
    Path("use.c").write_text("""#include <stdio.h>
        #include "my logo.h"
        _Static_assert(MY_LOGO_IMAGE_WIDTH == 250 && MY_LOGO_IMAGE_HEIGHT == 122, "size");
        int main(void) {
            return fwrite(my_logo_black, sizeof my_logo_black, 1, stdout) +
                   fwrite(my_logo_red, sizeof my_logo_red, 1, stdout) != 2;
        }""")
    subprocess.run(["cc", "-Wall", "-Wextra", "-pedantic", "-Werror", "use.c"], check=True)
    printed = subprocess.run(["./a.out"], check=True, capture_output=True).stdout
    assert printed == rows(has(pixels, BLACK)) + rows(has(pixels, RED))


@pytest.mark.parametrize("panel, size, inks", [
    ("2in13-v4", (122, 250), (BLACK,)), ("5in83", (600, 448), (BLACK,)),
    ("2in9b-v4", (128, 296), (BLACK, RED)), ("2in7b", (176, 264), (BLACK, RED)),
    ("1in54b-v1", (200, 200), (BLACK, RED)), ("1in54c", (152, 152), (BLACK, YELLOW)),
])
def test_waveshare_takes_zeros_for_ink_whatever_the_controller(epdctl, panel, size, inks):
    pixels = noise(size, inks=(WHITE, *inks))
    epdctl("-p", f"waveshare-{panel}", "convert", save(pixels, "in.png"), "--layout", "waveshare", "-o", "a.bin")
    assert Path("a.bin").read_bytes() == b"".join(np.invert(np.packbits(has(pixels, ink), axis=1)).tobytes()
                                                  for ink in inks)


@pytest.mark.parametrize("panel, mode, size, inks, bits, values", [
    (WINSTAR, "gray4", (122, 250), GREYS, 2, None),
    ("waveshare-2in66g", "full", (184, 360), FOUR, 2, None),
    ("waveshare-7in3e", "full", (800, 480), SIX, 4, (0, 1, 2, 3, 5, 6)),
])
def test_waveshare_takes_one_array_for_more_inks(epdctl, panel, mode, size, inks, bits, values):
    pixels = noise(size, inks=inks)
    epdctl("-p", panel, "convert", save(pixels, "in.png"), "--mode", mode, "--layout", "waveshare", "-o", "a.bin")
    assert Path("a.bin").read_bytes() == codes(pixels, inks, bits, values)


def test_waveshare_rows_end_with_the_glass_and_are_mirrored_where_its_demo_mirrors(epdctl):
    pixels = noise((122, 250))
    args = "convert", save(pixels, "in.png"), "--layout", "waveshare", "-o", "a.bin"
    assert epdctl.json("-p", "waveshare-2in13g", *args)["size"] == 31 * 250
    epdctl("-p", "waveshare-2in13-v2", *args)
    assert Path("a.bin").read_bytes() == codes(pixels[:, ::-1], (BLACK, WHITE), 1)


def test_an_icon_has_the_size_asked_for_and_needs_no_panel(epdctl):
    args = "convert", save(ICON, "in.png"), "--layout", "gfx", "-o", "a.bin"
    epdctl(*args, "--size", "13x10")
    assert Path("a.bin").read_bytes() == rows(~IS_WHITE)
    epdctl(*args, "--size", "10x13", "--rotate", 90)
    assert Path("a.bin").read_bytes() == rows(np.rot90(~IS_WHITE))
    assert epdctl.json(*args, "--size", "8x20")["rotation"] == 0
    assert len(Path("a.bin").read_bytes()) == 20


@pytest.mark.parametrize("args, hint", [
    (("--size", "0x4"), "from 1 to"), (("--size", "32"), "\"32\" is not a size"), (("--size", "8x5000"), "4096"),
    (("--size", "8x8", "--layout", "gfx"), "leave out --layout"),
])
def test_bad_icon_options_are_explained(epdctl, args, hint):
    assert hint in epdctl("convert", save(ICON, "in.png"), "-o", "a.png", *args, code=2).stderr


@pytest.mark.parametrize("layout", ["planes", "gfx", "waveshare"])
@pytest.mark.parametrize("panel, mode, inks", [
    ("waveshare-2in13-v2", "full", (BLACK, WHITE)), ("waveshare-2in7b", "full", THREE),
    (WINSTAR, "gray4", GREYS), ("waveshare-7in3e", "full", SIX),
])
def test_our_own_headers_are_read_back(epdctl, panel, mode, inks, layout):
    pixels, args = noise((13, 10), inks=inks), ("-p", panel, "--mode", mode)
    epdctl("convert", save(pixels, "in.png"), *args, "--size", "13x10", "--layout", layout, "-o", "a_red.h")
    assert np.array_equal(read(epdctl, Path("a_red.h").read_text(), *args), pixels)


@pytest.mark.parametrize("old, new", [("\n", " \n"), (". ", ".\u00a0"), (" codes\n *  ", "\n\t* codes"), (" white=", "\n * white=")])
def test_our_comment_is_read_after_a_formatter_has_reflowed_it(epdctl, old, new):
    pixels, args = noise((13, 10), inks=THREE), ("-p", "waveshare-2in7b")
    epdctl("convert", save(pixels, "in.png"), *args, "--size", "13x10", "-o", "a.h")
    assert np.array_equal(read(epdctl, Path("a.h").read_text().replace(old, new), *args), pixels)


def test_a_whole_frame_without_a_stated_size_can_become_an_icon(epdctl):
    pixels = noise((122, 250))
    frame = codes(pixels, (BLACK, WHITE), 1)
    Path("frame.bin").write_bytes(frame)
    Path("frame.c").write_text(f"char frame[] = {{{listed(frame)}}};")
    for name in "frame.bin", "frame.c":
        epdctl("-p", WINSTAR, "convert", name, "--size", "20x30", "--fit", "none", "-o", "icon.png")
        assert np.array_equal(load("icon.png"), pixels[110:140, 51:71])


def test_the_name_of_an_array_does_not_bind_a_layer_with_only_one(epdctl):
    pixels = noise((13, 10), inks=THREE)
    Path("red.c").write_text(f"/* 13x10 */ char spots[] = {{{listed(rows(~has(pixels, RED)))}}};")
    text = f"char other[] = {{0}}; /* 13x10 */ char logo[] = {{{listed(rows(~has(pixels, BLACK)))}}};"
    assert np.array_equal(read(epdctl, text, "-p", "waveshare-2in7b", "--array", "logo", "--layer", "red=red.c"), pixels)


def test_a_header_for_one_panel_shows_rightly_on_another(epdctl):
    epdctl("-p", "waveshare-2in13-v2", "convert", save(noise((122, 250)), "in.png"), "-o", "a.h")
    sim = Sim(epdctl)
    assert sim("show", "a.h")["input"]["format"] == "array" and sim.shows("in.png")


def test_xbm_as_x11_defines_it(epdctl):
    Image.fromarray(~IS_WHITE).save("a.xbm")  # Pillow sets a bit for white, and X11 for black.
    assert epdctl.json("convert", "a.xbm", "--size", "13x10", "-o", "a.png")["input"]["format"] == "xbm"
    assert np.array_equal(load("a.png"), ICON)


def test_an_image2lcd_frame(epdctl):
    epdctl("-p", "waveshare-2in9-v2", "convert", CASES / "picture-array.c", "-o", "a.png")
    assert np.array_equal(load("a.png"), load(CASES / "picture-array.want.png"))


SOURCES = {
    "image2lcd": "const unsigned char a[26] = { /*0X00,0X01,0X0D,0X00,0X0A,0X00,*/\n" + listed(rows(IS_WHITE)) + "};",
    "with its head": "char a[] = {0x10, 1, 0, 13, 0, 10, " + listed(rows(IS_WHITE)) + "};",
    "columns from the right": "char a[] = { /* 0X81,0X01,0X0D,0X00,0X0A,0X00, */" + listed(rows(IS_WHITE.T[::-1])) + "};",
    "upwards, low bit first": "char a[] = { /* 0X60,0X01,0X0D,0X00,0X0A,0X00, */"
                              + listed(rows(IS_WHITE[::-1], bitorder="little")) + "};",
    "image2cpp": "// 'cat', 13x10px\nconst unsigned char epd_bitmap_cat [] PROGMEM = {" + listed(rows(IS_WHITE))
                 + "};\nconst int all_LEN = 1;\nconst unsigned char* all[1] = {\n\tepd_bitmap_cat\n};\n",
    "size in the name": "const uint8_t Bitmap13x10[] = {" + listed(rows(IS_WHITE)) + "};",
    "sketch": "#define LOGO_WIDTH 13\n#define LOGO_HEIGHT 10\nstatic const unsigned char PROGMEM logo_bmp[] =\n{"
              + ",".join(f"B{byte:08b}" for byte in rows(~IS_WHITE)) + "};",
    "micropython": f"# 13x10\ncat = bytearray({rows(IS_WHITE)!r})\n",
    "bare": "uint8_t a[] = {" + listed(rows(IS_WHITE)) + "};",
}


@pytest.mark.parametrize("kind", SOURCES)
def test_arrays_as_tools_write_them(epdctl, kind):
    assert np.array_equal(read(epdctl, SOURCES[kind]), ICON)


@pytest.mark.parametrize("encoding, newline", [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("gbk", "\r")])
def test_arrays_as_editors_save_them(epdctl, encoding, newline):
    text = SOURCES["image2cpp"].replace("cat", "猫").replace("\n", newline)
    assert np.array_equal(read(epdctl, text, encoding=encoding), ICON)


@pytest.mark.parametrize("args, inks", [(("-p", WINSTAR, "--mode", "gray4"), GREYS), (("-p", "waveshare-2in66g"), FOUR)])
def test_two_bits_are_greys_or_the_panels_colours(epdctl, args, inks):
    pixels = noise((13, 10), inks=inks)
    assert np.array_equal(read(epdctl, "char a[] = {" + listed(codes(pixels, inks, 2)) + "};", *args), pixels)


def test_several_pictures_are_listed_and_a_pair_is_joined(epdctl):
    pixels = noise((13, 10), inks=THREE)
    text = SOURCES["bare"] + "".join(f"char tag_{name}[] = {{{listed(rows(mask))}}};" for name, mask in
                                     (("b", has(pixels, WHITE)), ("ry", ~has(pixels, RED))))
    args = "-p", "waveshare-2in9b-v4"
    assert np.array_equal(read(epdctl, text, *args, "--array", "tag"), pixels)
    assert np.array_equal(read(epdctl, text, *args, "--array", "a"), ICON)
    assert "--array: a, tag" in epdctl(*args, "convert", "source", "-o", "a.png", code=2).stderr


def warnings(epdctl, *args):
    return " ".join(epdctl.json("convert", "source", "--size", "13x10", "-o", "a.png", *args)["warnings"])


@pytest.mark.parametrize("comment, order, other", [
    ("", FOUR, "white,yellow,red,black"),
    ("/* 0X00,0X02,0X0D,0X00,0X0A,0X00, */", (WHITE, YELLOW, RED, BLACK), "black,white,yellow,red"),
    ("/*4-Gray picture*/", (WHITE, YELLOW, RED, BLACK), "black,white,yellow,red"),
])
def test_the_codes_of_four_inks_are_a_guess_that_can_be_overruled(epdctl, comment, order, other):
    pixels, args = noise((13, 10), inks=FOUR), ("-p", "gooddisplay-gdem0154f51h")
    assert np.array_equal(read(epdctl, f"char a[] = {{ {comment} {listed(codes(pixels, order, 2))} }};", *args), pixels)
    assert warnings(epdctl, *args).endswith(f"--codes {other}")
    text = f"char a[] = {{ {comment} {listed(codes(pixels, (RED, BLACK, WHITE, YELLOW), 2))} }};"
    args += "--codes", "red,black,white,yellow"
    assert np.array_equal(read(epdctl, text, *args), pixels) and "--codes" not in warnings(epdctl, *args)
    assert ("--flip" in warnings(epdctl, *args)) == ("Gray" in comment)


@pytest.mark.parametrize("given, hint", [("white,pink", '"pink"'), ("white,black", "higher code"), ("red," * 17, "up to 16")])
def test_codes_that_do_not_cover_the_picture_are_refused(epdctl, given, hint):
    Path("a.c").write_text(f"char a[] = {{ {listed(codes(noise((13, 10), inks=SIX), SIX, 4))} }};")
    assert hint in epdctl("convert", "a.c", "--size", "13x10", "--codes", given, "-o", "a.png", code=2).stderr


def pair(black, red, pixels, red_bit=0):
    return (f"char {black}[] = {{{listed(rows(~has(pixels, BLACK)))}}};"
            f"char {red}[] = {{{listed(rows(has(pixels, RED) == red_bit))}}};")


@pytest.mark.parametrize("names", ["gImage_BW1 gImage_RW1", "gImage_BW gImage_R", "gImage_BWbasemap gImage_RWbasemap",
                                   "gImage_black1 gImage_red1", "a_2in7b_Black_V2 a_2in7b_Red_V2", "logoBlack logoRed",
                                   "BLACK_IMAGE RED_IMAGE"])
def test_a_black_and_a_red_array_are_paired_by_their_names(epdctl, names):
    pixels, args = noise((13, 10), inks=THREE), ("-p", "gooddisplay-gdeh0154z90")
    text = pair(*names.split(), pixels)
    assert np.array_equal(read(epdctl, text, *args), pixels)
    args += "--array", names.split()[0]
    assert not has(read(epdctl, text, *args), RED).any()
    assert np.array_equal(read(epdctl, text, *args, "--layer", "red=source"), pixels)


def test_a_red_array_that_may_be_a_negative_draws_a_warning(epdctl):
    pixels, args = noise((13, 10), inks=(WHITE, WHITE, WHITE, BLACK, RED)), ("-p", "gooddisplay-gdeh0154z90")
    text = pair("a_BW", "a_R", pixels, red_bit=1)
    assert np.array_equal(read(epdctl, text, *args, "--codes", "black,white,white,red"), pixels)
    assert warnings(epdctl, *args).endswith("--codes black,white,white,red")
    assert "4 pixel codes" in epdctl(*args, "convert", "source", "--size", "13x10", "--codes", "white,red", "-o", "a.png", code=2).stderr


@pytest.mark.parametrize("scan, stored", [(0x01, np.transpose), (0x81, lambda seen: seen.T[::-1]), (0x40, np.flipud)])
def test_the_scan_of_a_header_for_another_size_still_holds(epdctl, scan, stored):
    seen = noise((296, 128) if scan & 1 else (128, 296))
    Path("a.c").write_text(f"char a[] = {{ /* 0X{scan:02X},0X01,0XC8,0X00,0XC8,0X00, */ {listed(rows(stored(has(seen, WHITE))))} }};")
    result = epdctl.json("-p", "gooddisplay-gdey029t94", "convert", "a.c", "-o", "a.png")
    assert np.array_equal(load("a.png"), seen) and "--flip" in result["warnings"][0]


@pytest.mark.parametrize("kind", ["bmp", "png", "gif"])
def test_an_array_may_hold_a_whole_file(epdctl, kind):
    Image.fromarray(IS_WHITE).save(file := io.BytesIO(), kind)
    assert np.array_equal(read(epdctl, f"char a[] = {{{listed(file.getvalue())}}};"), ICON)


def test_pixels_that_begin_like_a_bmp_file_are_still_pixels(epdctl):
    data = b"BM" + rows(IS_WHITE)[2:]
    assert rows(has(read(epdctl, f"char a[] = {{{listed(data)}}};", size="16x10"), WHITE)) == data


@pytest.mark.parametrize("text, hint", [
    (SOURCES["image2cpp"].replace("13x10", "13x11"), "the 20 bytes of epd_bitmap_cat fit no size"),
    (SOURCES["image2lcd"][:-20], "ends inside"),
    (SOURCES["image2lcd"].replace("0X00,0X01", "0X02,0X01"), "horizontal or vertical scan"),
    ("short a[] = { 1, 0xffff };", "65535 in line 1 is not a byte"),
])
def test_an_array_that_cannot_be_a_picture_is_explained(epdctl, text, hint):
    Path("a.c").write_text(text)
    assert hint in epdctl("-p", WINSTAR, "convert", "a.c", "-o", "a.png", code=2).stderr
