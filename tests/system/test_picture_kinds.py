"""Tone, the three kinds of picture, measured inks, colour profiles and layers."""
import io
import itertools
import struct

import numpy as np
import pytest
from conftest import ROOT
from PIL import Image, ImageCms, ImageDraw, ImageEnhance, ImageOps
from test_pictures import (BLACK, MONO, NOMINAL, WHITE, convert, encode, linear,  # noqa: F401
                           mean_light, photo, pixels, png_chunk, speckle)

CASES = ROOT / "tests/cases"
RED_PANEL, SIX_INKS = "waveshare-2in13b-v4", "waveshare-7in3e"
RED = NOMINAL["red"]
MEASURED = {"black": "1a0d23", "white": "b9cacd", "yellow": "cab800", "red": "790900",
            "blue": "00458b", "green": "285239"}
# The primaries as the profiles of Apple and of the sRGB standard give them, adapted to D50.
DISPLAY_P3 = [(0.51512, 0.24120, -0.00105), (0.29198, 0.69225, 0.04189), (0.15710, 0.06657, 0.78407)]
SRGB = [(0.43607, 0.22249, 0.01392), (0.38515, 0.71687, 0.09708), (0.14307, 0.06061, 0.71410)]


def case(name):
    return (CASES / name).read_bytes()


def picture_of(name):
    return Image.open(CASES / name).convert("RGB")


def colors(picture):
    return {color for _, color in picture.getcolors()}


def is_color(picture, color):
    return (pixels(picture) == color).all(axis=2)


@pytest.fixture
def heir(tmp_path):
    def write(parent, *lines):
        text = "\n".join(["format 1", f"inherit {parent}", "title Heir", "source test", *lines, ""])
        (tmp_path / "heir.panel").write_text(text)
        return "./heir.panel"
    return write


@pytest.fixture
def measured(heir):
    """Six measured inks, on a panel small enough to be quick."""
    return heir(SIX_INKS, "size 120x60", *(f"ink-color {ink} {rgb}" for ink, rgb in MEASURED.items()))


@pytest.fixture
def described(epdctl, tmp_path):
    def run(content, *options, panel=MONO):
        (tmp_path / "in.dat").write_bytes(content)
        return epdctl.json("-p", panel, "convert", "in.dat", "-o", "out.png", *options)
    return run


@pytest.mark.parametrize("level, share", [(64, 0.15), (128, 0.37), (192, 0.66)])
def test_lightness_is_spread_over_a_contrast_of_eight(convert, level, share):
    gray = Image.new("L", (250, 122), level)
    assert mean_light(convert(gray)) == pytest.approx(share, abs=0.008)
    assert mean_light(convert(gray, "--tone", "linear")) == pytest.approx(linear(level), abs=0.005)


def test_the_descriptor_gives_the_contrast(convert, heir, epdctl):
    # At 27:1 the cube root of black's light is a third, and L* is linear in that root.
    lightness = 1.16 * linear(128) ** (1 / 3) - 0.16
    share = ((1 + 2 * lightness) ** 3 - 1) / 26
    got = convert(Image.new("L", (250, 122), 128), panel=heir(MONO, "contrast 27"))
    assert mean_light(got) == pytest.approx(share, abs=0.005)
    refused = epdctl("-p", heir(MONO, "contrast 1"), "convert", "in.dat", "-o", "o.png", code=2)
    assert "heir.panel:5" in refused.stderr


@pytest.mark.parametrize("name, panel, options", [
    ("prepared-grey.bmp", MONO, ["--mode", "gray4"]), ("prepared-red.png", RED_PANEL, []),
    ("prepared-six.png", SIX_INKS, []), ("padded-128x250.png", "waveshare-2in13-v4", []),
])
def test_a_prepared_picture_keeps_every_dot(described, name, panel, options):
    assert described(case(name), *options, panel=panel)["input"]["kind"] == "prepared"
    assert np.array_equal(pixels(Image.open("out.png")), pixels(picture_of(name[:-4] + ".want.png")))


@pytest.mark.parametrize("palette", [
    "000000 ffffff ffff00 ff0000 0000ff 00ff00", " ".join(MEASURED.values()),
    "000000 a1a4a5 d0be47 9c484b 3d3b5e 3a5b46",  # Pimoroni's
    "191e21 e8e8e8 efde44 b21318 2157ba 125f20",  # epdoptimize's
])
def test_any_makers_palette_maps_to_measured_inks(convert, measured, palette):
    theirs = [tuple(bytes.fromhex(color)) for color in palette.split()]
    expected = speckle(120, 60, [NOMINAL[ink] for ink in MEASURED])
    assert convert(speckle(120, 60, theirs), panel=measured) == expected


@pytest.mark.parametrize("levels", [(0, 0x40, 0x80, 0xff), (0, 0x80, 0xc0, 0xff)])
def test_four_greys_go_to_the_inks_in_order(convert, levels):
    got = convert(speckle(250, 122, [(level,) * 3 for level in levels]), "--mode", "gray4")
    assert got == speckle(250, 122, [(level,) * 3 for level in (0, 0x55, 0xaa, 0xff)])


@pytest.mark.parametrize("kind", ["photo", "graphic"])
def test_pure_colours_keep_their_measured_ink_beside_a_photo(convert, measured, kind):
    picture = photo(120, 60)
    for place, ink in enumerate(MEASURED):
        picture.paste(NOMINAL[ink], (20 * place, 0, 20 * place + 20, 20))
    got = convert(picture, "--kind", kind, panel=measured)
    assert got.crop((0, 0, 120, 20)) == picture.crop((0, 0, 120, 20))


def test_padding_is_cropped_either_way_round_but_only_if_blank(convert):
    drawing = speckle(250, 122)
    padded = Image.new("RGB", (250, 128), BLACK)
    padded.paste(drawing)
    assert convert(padded) == drawing
    padded.putpixel((9, 125), WHITE)
    assert colors(convert(padded).crop((0, 0, 5, 122))) == {WHITE}  # the margin of a smaller picture


def test_the_kind_is_told_and_can_be_forced(described):
    for content, kind in (encode(photo(300, 200)), "photo"), (case("screenshot.png"), "graphic"):
        assert described(content)["input"]["kind"] == kind
        for forced in "photo", "graphic":
            assert described(content, "--kind", forced)["input"]["kind"] == forced
    described(case("screenshot.png"), "--kind", "photo")
    assert colors(Image.open("out.png").convert("RGB").crop((200, 0, 250, 14))) == {BLACK, WHITE}


def test_a_real_photo_is_told_as_one(described, reference_data):
    content = (reference_data / "images/exif/Landscape_1.jpg").read_bytes()
    for panel in MONO, SIX_INKS:
        assert described(content, panel=panel)["input"]["kind"] == "photo"


@pytest.mark.parametrize("name, options", [
    ("dark-red.png", ["--dither", "threshold", "--kind", "photo"]), ("dark-red.png", []),
    ("display-p3-red.png", ["--kind", "photo"]),
])
def test_reds_are_solid(convert, name, options):
    assert colors(convert(case(name), *options, panel=RED_PANEL)) == {RED}


def test_a_red_label_in_jpeg_has_no_fringes(convert):
    got = convert(case("red-label.jpg"), panel="waveshare-2in9b-v4")
    assert colors(got) == {RED, WHITE}
    assert (pixels(got) != pixels(picture_of("red-label.want.png"))).any(axis=2).mean() < 0.01


@pytest.mark.parametrize("panel", [MONO, RED_PANEL, "waveshare-2in9", "waveshare-4in2"])
def test_scaled_bars_stay_straight(convert, panel):
    dark = is_color(convert(case("bars.png"), panel=panel), BLACK)
    rows = dark[dark.any(axis=1)]
    assert (rows == rows[0]).all()
    assert sum(is_bar for is_bar, _ in itertools.groupby(rows[0])) == 36


@pytest.mark.parametrize("kind", ["PNG", "JPEG"])
def test_soft_bars_in_colour_stay_straight_too(convert, kind):
    soft = picture_of("bars.png").convert("L").resize((319, 156), Image.LANCZOS)
    dark = is_color(convert(encode(ImageOps.colorize(soft, "#14286e", "#faf0c8"), kind)), BLACK)
    assert (dark == dark[0]).all()
    assert sum(is_bar for is_bar, _ in itertools.groupby(dark[0])) == 36


def within_a_pixel(mask):
    wide = np.pad(mask, 1)
    return np.any([np.roll(wide, shift, (0, 1)) for shift in itertools.product((-1, 0, 1), repeat=2)],
                  axis=0)[1:-1, 1:-1]


@pytest.mark.parametrize("kind, options", [("PNG", {}), ("JPEG", {"quality": 85})])
def test_a_screenshot_has_flat_backgrounds_and_whole_letters(convert, kind, options):
    source = picture_of("screenshot.png")
    got = convert(encode(source, kind, **options))
    gray = np.asarray(source.convert("L"), float)
    lines = [(0, 19, BLACK), (19, 35, WHITE), (35, 47, WHITE), (47, 60, WHITE), (60, 75, WHITE),
             (75, 98, WHITE), (98, 122, BLACK)]
    for top, bottom, paper in lines:
        cover = np.abs(gray[top:bottom] - gray[top, -1])
        cover /= cover.max()
        drawn = ~is_color(got, paper)[top:bottom]
        assert (drawn & (cover < 0.1)).sum() <= (0 if kind == "PNG" else drawn.size / 1000), top
        assert drawn[cover > 0.75].mean() > 0.98, top
        assert within_a_pixel(drawn)[cover > 0.4].mean() > 0.99, top
        assert drawn.sum() == pytest.approx(cover.sum(), rel=0.25), top


def test_a_chart_keeps_its_colours_apart_and_a_photo_its_tones(convert):
    page = Image.new("RGB", (250, 122), "#f4f4f4")
    page.paste(photo(100, 100), (140, 10))
    for place, color in enumerate(["#4e79a7", "#9edae5", "#e30613"]):
        ImageDraw.Draw(page).rectangle((10 + 40 * place, 20, 39 + 40 * place, 99), color)
    got, as_photo = convert(page, panel=RED_PANEL), convert(page, "--kind", "photo", panel=RED_PANEL)
    dark, light, red = (got.crop((10 + 40 * place, 20, 40 + 40 * place, 100)) for place in range(3))
    assert 0.1 < mean_light(dark) < mean_light(light) - 0.2 < 0.7
    assert colors(red) == {RED} and colors(got.crop((0, 0, 135, 20))) == {WHITE}
    for left, top in itertools.product(range(140, 240, 25), range(10, 110, 25)):
        box = left, top, left + 25, top + 25
        assert mean_light(got.crop(box)) == pytest.approx(mean_light(as_photo.crop(box)), abs=0.03)


def glass_chroma(picture):
    """The mean CIE C* of a glass preview seen from afar, with the glass's white as white."""
    light = linear(pixels(picture)) / linear(list(bytes.fromhex(MEASURED["white"])))
    light = light.reshape(picture.height // 6, 6, picture.width // 6, 6, 3).mean(axis=(1, 3))
    x, y, z = np.cbrt(light @ [[0.4339, 0.2126, 0.0177], [0.3762, 0.7152, 0.1095], [0.1899, 0.0722, 0.8728]]).T
    return np.hypot(500 * (x - y), 200 * (y - z)).mean()


@pytest.mark.parametrize("theirs", [
    "000000 d0d1d2 e7de23 cd2425 1e1dae 1dad23",  # Pimoroni's, mixed evenly with the primaries
    "1f2226 b9c7c9 c1bb1e 62201e 233f8e 35563a",  # epdoptimize's
])
def test_six_inks_are_as_vivid_as_with_the_palettes_of_other_tools(convert, measured, theirs):
    source = ImageEnhance.Color(photo(120, 60)).enhance(0.5)
    palette = Image.new("P", (1, 1))
    palette.putpalette(bytes.fromhex(theirs))
    rival = source.quantize(palette=palette)
    rival.putpalette(bytes.fromhex("".join(MEASURED.values())))
    assert glass_chroma(convert(source, "--preview", "glass", panel=measured)) >= glass_chroma(rival)


def test_error_diffusion_tints_a_dark_grey_no_more_than_a_screen_does(convert, measured):
    gray = Image.new("RGB", (120, 60), (61, 59, 44))
    diffused, screened = (is_color(convert(gray, "--kind", "photo", "--dither", how, panel=measured), NOMINAL["green"])
                          for how in ("floyd-steinberg", "bayer"))
    assert diffused[30:].mean() == pytest.approx(screened.mean(), abs=0.05)


@pytest.mark.parametrize("factor", [0, 0.5, 1.6])
def test_saturation_is_that_of_pillow(convert, measured, factor):
    source, options = photo(120, 60), ["--dither", "bayer", "--kind", "photo"]
    got = pixels(convert(source, *options, "--saturation", str(factor), panel=measured))
    wanted, plain = (pixels(convert(ImageEnhance.Color(source).enhance(each), *options, panel=measured))
                     for each in (factor, 1))
    assert (got != wanted).any(axis=2).mean() < (got != plain).any(axis=2).mean() / 5


@pytest.mark.parametrize("size, options, words", [
    ((122, 250), [], ""), ((510, 500), [], ""), ((250, 122), [], ", turned by 90 degrees"),
    ((510, 500), ["--fit", "cover", "--gravity", "east"], ", cropped"),
    ((300, 300), ["--fit", "none", "--rotate", "180"], ", turned by 180 degrees and cropped"),
])
def test_turning_and_cropping_are_told(epdctl, size, options, words):
    photo(*size).save("in.png")
    call = ["-p", MONO, "convert", "in.png", *options, "-o", "out.png"]
    assert epdctl(*call).stdout.endswith(f"(122x250){words}\n")
    assert epdctl.json(*call)["cropped"] == ("cropped" in words)
    assert f"{MONO}{words}: full" in epdctl("-p", MONO, "-d", "sim", "show", "in.png", *options).stdout


def test_the_glass_preview_has_the_same_dots_in_measured_colours(convert, measured, epdctl):
    picture = photo(60, 120)
    nominal, glass = (convert(picture, "--preview", how, panel=measured) for how in ("nominal", "glass"))
    for ink, color in MEASURED.items():
        assert np.array_equal(is_color(nominal, NOMINAL[ink]), is_color(glass, tuple(bytes.fromhex(color))))
    # An eighth of the light is sRGB 99.
    assert colors(convert(picture, "--preview", "glass")) == {(99, 99, 99), WHITE}
    done = epdctl("-p", MONO, "convert", "in.dat", "--preview", "glass", "-o", "out.bin", code=2)
    assert "PNG" in done.stderr


def fixed(*numbers):
    return b"".join(struct.pack(">i", round(number * 65536)) for number in numbers)


def icc_profile(space, tags, kind=b"mntr", connection=b"XYZ "):
    """ICC.1:2010, section 7."""
    start, table, body = 132 + 12 * len(tags), b"", b""
    for name, content in tags.items():
        table += name + struct.pack(">II", start + len(body), len(content))
        body += content + bytes(-len(content) % 4)
    header = (struct.pack(">I4xI", start + len(body), 0x02400000) + kind + space + connection
              + bytes(12) + b"acsp" + bytes(28) + fixed(0.9642, 1, 0.8249))
    return header.ljust(128, b"\0") + struct.pack(">I", len(tags)) + table + body


def rgb_profile(primaries):
    curve = b"para" + bytes(4) + b"\0\3\0\0" + fixed(2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045)
    tags = {letter + b"TRC": curve for letter in (b"r", b"g", b"b")}
    for letter, primary in zip((b"r", b"g", b"b"), primaries):
        tags[letter + b"XYZ"] = b"XYZ " + bytes(4) + fixed(*primary)
    return icc_profile(b"RGB ", tags)


def cmyk_profile():
    """Its cyan, magenta and yellow are all greys, which no formula without the profile gives."""
    ramp = bytes(range(256))
    corners = b"".join(bytes([255 - 60 * sum(inks), 128, 128]) for inks in itertools.product((0, 1), repeat=4))
    table = b"mft1" + bytes(4) + bytes([4, 3, 2, 0]) + fixed(1, 0, 0, 0, 1, 0, 0, 0, 1) + ramp * 4 + corners + ramp * 3
    return icc_profile(b"CMYK", {b"A2B0": table}, b"prtr", b"Lab ")


# libpng drops a profile that packs into under 92 bytes, hence the filler.
LINEAR_GRAY = icc_profile(b"GRAY", {b"kTRC": b"curv" + bytes(8), b"cprt": b"text" + bytes(range(99))})


@pytest.mark.parametrize("kind, mode, profile", [
    *[(kind, "RGB", rgb_profile(DISPLAY_P3)) for kind in ("PNG", "JPEG", "WEBP")],
    ("PNG", "RGBA", rgb_profile(DISPLAY_P3)), ("PNG", "L", LINEAR_GRAY), ("JPEG", "L", LINEAR_GRAY),
    ("JPEG", "CMYK", cmyk_profile()),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_profile_applies_as_in_pillow(convert, heir, kind, mode, profile):
    panel = heir(SIX_INKS, "size 64x48")
    content = encode(photo(64, 48, mode), kind, icc_profile=profile)
    stored = Image.open(io.BytesIO(content))
    expected = ImageCms.profileToProfile(stored, io.BytesIO(profile), ImageCms.createProfile("sRGB"), 1,
                                         "RGBA" if mode == "RGBA" else "RGB", flags=0x2000)
    expected.info.clear()
    stored.info.clear()
    got, wanted, untagged = (
        pixels(convert(source, "--dither", "bayer", "--kind", "photo", panel=panel))
        for source in (content, expected, stored if mode == "RGBA" else stored.convert("RGB")))
    assert (got != wanted).any(axis=2).mean() < (got != untagged).any(axis=2).mean() / 4


def test_what_became_of_the_profile_is_reported(described):
    def use(content):
        result = described(content)
        assert bool(result["warnings"]) == (result["input"]["profile"] == "unusable")
        return result["input"]["profile"]
    picture, p3 = photo(), rgb_profile(DISPLAY_P3)
    assert use(encode(picture)) == "none"
    assert use(encode(picture, icc_profile=rgb_profile(SRGB))) == "srgb"
    assert use(case("display-p3-red.png")) == "applied"
    for kind, profile in itertools.product(["PNG", "JPEG", "WEBP"], [p3[:200], LINEAR_GRAY, b"no"]):
        assert use(encode(picture, kind, icc_profile=profile)) == "unusable", kind
    plain = encode(picture)
    assert use(plain[:33] + png_chunk(b"cICP", bytes([9, 16, 0, 1])) + plain[33:]) == "unusable"  # HDR


def test_a_layer_wins_over_the_picture(convert):
    def layered(*options):
        return convert(case("layer-black.bmp"), "--layer", f"red={CASES / 'layer-red.bmp'}", *options,
                       panel="waveshare-2in9bc")
    expected = picture_of("layer.want.png")
    assert np.array_equal(pixels(layered()), pixels(expected))
    assert np.array_equal(is_color(layered("--invert", "--flip", "v"), RED), is_color(expected, RED)[::-1])


def test_layers_may_be_many_and_drawn_in_their_own_ink(convert, measured):
    expected = speckle(120, 60, [BLACK, RED, NOMINAL["blue"]])
    Image.fromarray(~is_color(expected, RED)).save("a=b.png")
    speckle(120, 60, [WHITE, WHITE, NOMINAL["blue"]]).save("blue.png")
    got = convert(Image.new("1", (120, 60)), "--layer", "red=a=b.png", "--layer", "Blue=blue.png", panel=measured)
    assert got == expected


@pytest.mark.parametrize("layers, words", [
    (["a.png"], "red=logo"), (["pink=a.png"], "not an ink"), (["red="], "not an ink"),
    (["blue=a.png"], "no blue ink"), (["red=a.png", "red=a.png"], "two layers"),
    (["red=gone.png"], "gone.png"), (["red=small.png"], "is 8x8"), (["red=out.png"], "write over"),
])
def test_a_wrong_layer_is_refused(epdctl, layers, words):
    for name, size in ("a.png", (122, 250)), ("small.png", (8, 8)), ("out.png", (122, 250)):
        Image.new("1", size).save(name)
    options = [f"--layer={layer}" for layer in layers]
    assert words in epdctl("-p", RED_PANEL, "convert", "a.png", *options, "-o", "out.png", code=2).stderr
