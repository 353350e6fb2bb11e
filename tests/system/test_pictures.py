"""`epdctl convert`, checked against Pillow and arithmetic."""
import io
import re
import struct
import subprocess
import zlib

import numpy as np
import pytest
from conftest import ROOT
from PIL import Image, ImageOps

MONO, RED = "winstar-waa0213a2", "waveshare-1in54b-v1"
NOMINAL = {"black": (0, 0, 0), "white": (255, 255, 255), "green": (0, 255, 0), "blue": (0, 0, 255),
           "red": (255, 0, 0), "yellow": (255, 255, 0), "orange": (255, 128, 0)}
BLACK, WHITE = NOMINAL["black"], NOMINAL["white"]
DITHERS = ["floyd-steinberg", "atkinson", "stucki", "bayer", "blue-noise"]
ORIENTATION_TAG = 0x112


def encode(picture, kind="PNG", **options):
    file = io.BytesIO()
    picture.save(file, kind, **options)
    return file.getvalue()


def pixels(picture):
    return np.asarray(picture.convert("RGB"))


def linear(samples):
    value = np.asarray(samples) / 255
    return np.where(value <= 0.04045, value / 12.92, ((value + 0.055) / 1.055) ** 2.4)


def mean_light(picture):
    return float((linear(pixels(picture)) @ (0.2126, 0.7152, 0.0722)).mean())


def speckle(width, height, colors=(BLACK, WHITE)):
    choices = np.random.default_rng(width).integers(len(colors), size=(height, width))
    return Image.fromarray(np.array(colors, np.uint8)[choices])


def photo(width=61, height=47, mode="RGB"):
    coarse = np.random.default_rng(1).integers(256, size=(5, 6, 4), dtype=np.uint8)
    rgba = Image.fromarray(coarse).resize((width, height), Image.BICUBIC)
    return rgba.convert(mode) if "A" in mode else rgba.convert("RGB").convert(mode)


def as_pillow_shows(content):
    picture = ImageOps.exif_transpose(Image.open(io.BytesIO(content)))
    if picture.mode == "I":  # Pillow clips 16-bit greys when it converts them.
        deep = np.asarray(picture)
        clear = deep == picture.info.get("transparency", -1)
        picture = Image.fromarray(np.where(clear, 255, np.rint(deep / 257)).astype(np.uint8))
    return Image.alpha_composite(Image.new("RGBA", picture.size, WHITE), picture.convert("RGBA"))


def png_chunk(name, body):
    return struct.pack(">I", len(body)) + name + body + struct.pack(">I", zlib.crc32(name + body))


def png_of(width, height, data, color_type=0, interlace=0):
    header = struct.pack(">IIBBBBB", width, height, 8, color_type, 0, 0, interlace)
    return (b"\x89PNG\r\n\x1a\n" + png_chunk(b"IHDR", header) + png_chunk(b"IDAT", data)
            + png_chunk(b"IEND", b""))


@pytest.fixture
def convert(epdctl, tmp_path):
    """Returns the preview of a picture, or of a file's content under a name that tells nothing."""
    def run(source, *options, panel=MONO):
        (tmp_path / "in.dat").write_bytes(source if isinstance(source, bytes) else encode(source))
        epdctl("-p", panel, "convert", "in.dat", "-o", "out.png", *options)
        return Image.open(tmp_path / "out.png").convert("RGB")
    return run


@pytest.fixture
def refusal(epdctl, tmp_path):
    def run(content, name="in.dat"):
        (tmp_path / name).write_bytes(content)
        done = epdctl("-p", MONO, "convert", name, "-o", "refused.png", code=2)
        assert name in done.stderr and not (tmp_path / "refused.png").exists()
        return done.stderr
    return run


@pytest.fixture
def color_panel(tmp_path):
    def write(width=64, height=48, extra=""):
        codes = " ".join(f"{ink}={code:04b}" for code, ink in enumerate(NOMINAL))
        (tmp_path / "color.panel").write_text(
            f"format 1\ninherit uc81xx\nchip uc8159\ntitle Seven inks\nsource test\n"
            f"size {width}x{height}\ninks {' '.join(NOMINAL)}\n{extra}\nplane color {codes}\n"
            "[mode full]\nsend 10 color\nrefresh 12\n")
        return "./color.panel"
    return write


@pytest.fixture
def decodes_like_pillow(convert, color_panel):
    """Error diffusion spreads any wrong sample, so equal previews mean equal decoding."""
    def check(content, tolerance=0):
        panel = color_panel()
        options = ["--fit", "none", "--kind", "photo", *(["--dither", "bayer"] if tolerance else [])]
        expected = convert(encode(as_pillow_shows(content).convert("RGB"), "PPM"), *options,
                           panel=panel)
        got = convert(content, *options, panel=panel)
        return (pixels(got) != pixels(expected)).any(axis=2).mean() <= tolerance
    return check


ANIMATED = {"save_all": True, "append_images": [Image.new("RGB", (61, 47), "red")]}


@pytest.mark.parametrize("kind, mode, options", [
    *[("PNG", mode, {}) for mode in ("1", "L", "LA", "P", "RGB", "RGBA")],
    ("PNG", "P", {"transparency": bytes(range(0, 256, 2))}),
    *[("JPEG", mode, {}) for mode in ("L", "RGB", "CMYK")],
    ("JPEG", "RGB", {"progressive": True, "subsampling": 0}),
    ("WEBP", "RGB", {}), ("WEBP", "RGBA", {}), ("WEBP", "RGBA", {"lossless": True}),
    ("WEBP", "RGB", ANIMATED),
    ("GIF", "P", {"interlace": True}), ("GIF", "L", {"interlace": False, "transparency": 90}),
    ("GIF", "P", ANIMATED),
    *[("BMP", mode, {}) for mode in ("1", "L", "P", "RGB", "RGBA")],
    *[("PPM", mode, {}) for mode in ("1", "L", "RGB")],
])
def test_every_format_decodes_as_in_pillow(decodes_like_pillow, kind, mode, options):
    assert decodes_like_pillow(encode(photo(mode=mode), kind, **options))


def test_sixteen_bit_and_interlaced_png_decode_as_in_pillow(decodes_like_pillow):
    gray = np.asarray(photo(mode="L"))
    assert decodes_like_pillow(encode(Image.fromarray(gray.astype(np.uint16) * 257)))
    adam7 = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2),
             (0, 1, 1, 2)]
    rows = [b"\0" + row.tobytes() for x, y, across, down in adam7
            for row in gray[y::down, x::across]]
    assert decodes_like_pillow(png_of(61, 47, zlib.compress(b"".join(rows)), interlace=1))


def test_pngsuite_decodes_as_in_pillow(decodes_like_pillow, reference_data):
    files = sorted((reference_data / "images/pngsuite").glob("*.png"))
    assert len(files) > 150
    # Pillow truncates 16-bit colour where we round.
    differing = [file.name for file in files if not
                 decodes_like_pillow(file.read_bytes(), 0.02 if file.stem.endswith("16") else 0)]
    assert differing == []


@pytest.mark.parametrize("width", range(33, 41))
def test_one_bit_bmp_of_any_width_is_exact(convert, color_panel, width):
    picture = speckle(width, 9)
    got = convert(encode(picture.convert("1"), "BMP"), panel=color_panel(width, 9))
    assert np.array_equal(pixels(got), pixels(picture))


@pytest.mark.parametrize("kind", ["PNG", "GIF", "BMP"])
def test_palettes_map_by_colour(convert, kind):
    picture = speckle(200, 200, [NOMINAL["red"], WHITE, BLACK])
    for palette in [255, 0, 0, 255, 255, 255, 0, 0, 0], [0, 0, 0, 255, 0, 0, 255, 255, 255]:
        holder = Image.new("P", (1, 1))
        holder.putpalette(palette)
        got = convert(encode(picture.quantize(palette=holder), kind), panel=RED)
        assert np.array_equal(pixels(got), pixels(picture))


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP"])
def test_exif_orientations_apply_unless_declined(convert, kind):
    upright = speckle(5, 3).resize((240, 144), Image.NEAREST)
    options = "--dither", "threshold", "--fit", "none"
    for orientation in range(1, 9):
        exif = Image.Exif()
        exif[ORIENTATION_TAG] = orientation
        content = encode(upright, kind, exif=exif.tobytes(), quality=95)
        expected = as_pillow_shows(content)
        left, top = (expected.width - 200) // 2, (expected.height - 200) // 2
        paper = Image.new("RGB", (200, 200), WHITE)
        paper.paste(expected.convert("1", dither=Image.NONE), (-left, -top))
        assert convert(content, *options, panel=RED) == paper, orientation
    assert convert(content, "--no-exif", *options) == convert(upright, *options)


@pytest.mark.parametrize("size", [(1, 1), (64, 48), (47, 71), (81, 31), (91, 77)])
@pytest.mark.sweep(2)
def test_an_unresized_picture_is_turned_cropped_and_padded_to_the_pixel(convert, color_panel, size):
    picture = speckle(*size, colors=list(NOMINAL.values()))
    for orientation in range(1, 9):
        exif = Image.Exif()
        exif[ORIENTATION_TAG] = orientation
        content = encode(picture, exif=exif.tobytes())
        seen = as_pillow_shows(content).convert("RGB")
        paper = Image.new("RGB", (64, 48), WHITE)
        paper.paste(seen, (int((64 - seen.width) / 2), int((48 - seen.height) / 2)))
        got = convert(content, "--fit", "none", "--rotate", 0, panel=color_panel())
        assert got == paper, orientation


def test_a_long_profile_hides_neither_the_pixels_nor_the_size_of_a_webp(convert, refusal):
    picture = speckle(250, 122)
    content = bytearray(encode(picture, "WEBP", lossless=True, icc_profile=bytes(200000)))
    assert convert(bytes(content)) == picture
    content[24:30] = (15000).to_bytes(3, "little") * 2  # the canvas, in the VP8X chunk
    assert "512 MiB" in refusal(content)


def test_exif_after_the_pixels_of_a_large_png_applies_too(convert):
    picture = speckle(250, 122)
    exif = Image.Exif()
    exif[ORIENTATION_TAG] = 3
    content = encode(picture.rotate(180), compress_level=0)
    late = content[:-12] + png_chunk(b"eXIf", exif.tobytes()[6:]) + content[-12:]
    assert np.array_equal(pixels(convert(late)), pixels(picture))


def test_exif_photos_all_come_out_upright(convert, reference_data):
    def tones(number):
        content = (reference_data / f"images/exif/Landscape_{number}.jpg").read_bytes()
        return np.asarray(convert(content).convert("L").resize((16, 8), Image.BOX), float)
    upright = tones(1)
    assert np.abs(upright[::-1] - upright).mean() > 15
    assert all(np.abs(tones(number) - upright).mean() < 4 for number in range(2, 9))


def test_transparency_lies_on_white_or_the_background(convert):
    clear = Image.new("RGBA", (30, 20), (0, 0, 0, 0))
    assert convert(clear, panel=RED).getcolors() == [(40000, WHITE)]
    assert convert(clear, "--background", "red", panel=RED).getcolors() == [(40000, (255, 0, 0))]


@pytest.mark.parametrize("dither", DITHERS)
def test_mid_grey_is_37_percent_white_with_no_red(convert, dither):
    got = convert(Image.new("L", (200, 200), 128), "--dither", dither, panel=RED)
    assert {color for _, color in got.getcolors()} == {BLACK, WHITE}
    assert mean_light(got) == pytest.approx(0.374, abs=0.005)


@pytest.mark.parametrize("options, level", [
    (["--brightness", "1.5"], 150), (["--contrast", "2"], 72.5), (["--invert"], 155),
    (["--gamma", "2"], 255 * (100 / 255) ** 0.5),
])
def test_tone_options_follow_their_formulas(convert, options, level):
    got = convert(Image.new("L", (250, 122), 100), "--tone", "linear", *options)
    assert mean_light(got) == pytest.approx(linear(level), abs=0.005)


@pytest.mark.parametrize("kind", ["PNG", "JPEG"])
@pytest.mark.sweep(1)
def test_a_large_picture_keeps_its_light_in_every_place(convert, kind):
    picture = photo(4000, 1952)
    got = convert(encode(picture, kind, compress_level=0), "--mode", "gray4", "--tone", "linear")
    for left in range(0, 250, 50):
        for top in 0, 61:
            box = np.array([left, top, left + 50, top + 61])
            expected = mean_light(picture.crop(tuple(box * 16)).reduce(4))
            assert mean_light(got.crop(tuple(box))) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("kind", ["PNG", "JPEG"])
def test_a_small_code_is_enlarged_without_blur(convert, kind):
    code = speckle(25, 25)
    got = np.asarray(convert(encode(code, kind, quality=95), panel=RED).convert("L"), int)
    expected = np.asarray(code.resize((200, 200), Image.NEAREST).convert("L"), int)
    assert (got != expected).mean() <= (0.01 if kind == "JPEG" else 0)


def test_a_small_photo_is_enlarged_smoothly(convert):
    ramp = np.tile(np.array([0, 255], np.uint8), (100, 1))
    ramp[:, 0] = np.arange(100) // 2
    ramp[:, 1] -= np.arange(100, dtype=np.uint8)
    got = convert(Image.fromarray(ramp), "--fit", "stretch", "--rotate", "0", panel=RED)
    assert mean_light(got.crop((100, 0, 110, 200))) < 0.8 * mean_light(got.crop((170, 0, 200, 200)))


def test_converting_twice_changes_nothing(convert, color_panel):
    measured = color_panel(extra="ink-color red a02020\nink-color white d0d0c8")
    for panel, options in (MONO, []), (MONO, ["--mode", "gray4"]), (RED, []), (measured, []):
        for size in (90, 60), (60, 90):
            once = convert(photo(*size), *options, panel=panel)
            assert convert(once, *options, panel=panel) == once


def test_measured_colours_steer_the_dither(convert, color_panel):
    brick = Image.new("RGB", (64, 48), "#a02020")
    assert len(convert(brick, "--kind", "photo", panel=color_panel()).getcolors()) > 1
    got = convert(brick, "--kind", "photo", panel=color_panel(extra="ink-color red a02020"))
    assert got.getcolors() == [(64 * 48, NOMINAL["red"])]


@pytest.mark.parametrize("degrees", [0, 90, 180, 270])
def test_planes_are_turned_and_padded_and_read_back(epdctl, convert, tmp_path, degrees):
    native = speckle(122, 250)
    picture = native.rotate(-degrees, expand=True)
    assert np.array_equal(pixels(convert(picture, "--rotate", degrees)), pixels(picture))
    epdctl("-p", MONO, "convert", "in.dat", "--rotate", degrees, "-o", "out.bin")
    planes = (tmp_path / "out.bin").read_bytes()
    assert len(planes) == 4000
    assert np.array_equal(pixels(Image.frombytes("1", (122, 250), planes)), pixels(native))
    epdctl("-p", MONO, "convert", "-", "-o", "back.png", input=planes)
    assert np.array_equal(pixels(Image.open("back.png")), pixels(native))


def test_a_large_picture_comes_through_a_pipe(epdctl):
    picture = speckle(250, 122)
    large = picture.resize((1000, 488), Image.NEAREST)
    epdctl("-p", MONO, "convert", "-", "-o", "out.pbm", input=encode(large, "BMP"))
    assert np.array_equal(pixels(Image.open("out.pbm")), pixels(picture))


def test_pbm_refuses_to_lose_a_colour(epdctl, tmp_path):
    Image.new("RGB", (8, 8), "red").save("in.png")
    assert "red" in epdctl("-p", RED, "convert", "in.png", "-o", "out.pbm", code=2).stderr
    assert not (tmp_path / "out.pbm").exists()


@pytest.mark.parametrize("name", ["2 cats*é.h", "int8.h", "static.h", "__x__.h"])
def test_the_header_compiles_and_holds_the_planes(epdctl, tmp_path, name):
    photo().save("in.png")
    for output in name, "out.bin":
        epdctl("-p", RED, "convert", "in.png", "-o", output)
    text = (tmp_path / name).read_text()
    (tmp_path / "picture.h").write_text(text)
    array = text.split("static const uint8_t ")[1].split("[")[0]
    (tmp_path / "use.c").write_text(
        '#include <stdio.h>\n#include "picture.h"\n#include "picture.h"\n'
        f"int main(void) {{ return fwrite({array}, sizeof {array}, 1, stdout) != 1; }}\n")
    subprocess.run(["cc", "-Wall", "-Wextra", "-pedantic", "-Werror", "use.c"], check=True)
    printed = subprocess.run(["./a.out"], check=True, capture_output=True).stdout
    assert printed == (tmp_path / "out.bin").read_bytes()


@pytest.mark.parametrize("kind, options", [
    ("PNG", {}), ("JPEG", {}), ("JPEG", {"progressive": True}), ("WEBP", {}), ("GIF", {}),
    ("BMP", {}), ("PPM", {}),
])
def test_a_truncated_file_is_refused(refusal, kind, options):
    content = encode(photo(150, 100), kind, **options)
    for size in 14, len(content) // 2, len(content) - (2 if kind == "GIF" else 1):
        assert "truncated" in refusal(content[:size])


def test_a_picture_cut_to_the_size_of_the_planes_is_not_taken_for_them(refusal):
    for kind in "PNG", "JPEG":
        assert "truncated" in refusal(encode(photo(400, 300), kind)[:4000])


def test_a_damaged_file_is_refused(refusal):
    png = bytearray(encode(photo()))
    png[len(png) // 2] ^= 1
    assert "PNG" in refusal(png)
    jpeg = encode(photo(200, 200), "JPEG")
    assert "JPEG" in refusal(jpeg[:len(jpeg) // 2] + b"\xff\xd9")


@pytest.mark.parametrize("name", ["padded.jpg", "no-trailer.gif"])
def test_harmless_flaws_decode_as_in_pillow(decodes_like_pillow, name):
    assert decodes_like_pillow((ROOT / "tests/cases" / name).read_bytes())


def test_an_animation_may_lack_its_trailer_but_no_part_of_a_frame(convert, refusal):
    content = encode(photo(mode="P"), "GIF", duration=50, **ANIMATED)
    assert convert(content[:-1]) == convert(content)
    first, second = (found.end() + 5 for found in re.finditer(b"\x21\xf9\x04", content))
    for size in first - 8, first, second, second + 5, len(content) - 4:
        assert "truncated" in refusal(content[:size])


JPEG_LAYOUTS = ["", "-optimize", "-progressive", "-restart 1B", "-progressive -restart 1"]
END_OF_IMAGE = b"\xff\xd9"


def jpeg_of(picture, layout):
    return subprocess.run(["cjpeg", *layout.split()], input=encode(picture, "PPM"), check=True,
                          capture_output=True).stdout


def padded(jpeg, filler, before=rb"[^\0\xd8\xff]"):
    """Puts `filler` before those markers. At cjpeg's usual quality no table holds an FF."""
    content, places = re.subn(rb"(?=\xff" + before + b")", lambda _: filler, jpeg)
    assert places
    return content


@pytest.mark.parametrize("layout", JPEG_LAYOUTS)
@pytest.mark.parametrize("filler", [b"\0", b"\xff", b" ", b"\x55", b"\xff\0", b"\xde\xad\xbe\xef"],
                         ids=bytes.hex)
@pytest.mark.sweep(4)
def test_padding_before_every_marker_changes_nothing(convert, layout, filler):
    jpeg = jpeg_of(photo(150, 100), layout)
    expected = convert(jpeg)
    for count in (1, 3, 9, 17, 500, 70000) if len(filler) == 1 else (9, 500):
        assert convert(padded(jpeg, filler * count)) == expected, count
    assert convert(jpeg + filler * 5000) == expected


def test_anything_may_stand_between_segments_that_hold_no_pixels(convert):
    jpeg = jpeg_of(photo(150, 100), "-progressive")
    assert convert(padded(jpeg, bytes(range(200)), before=rb"\xda(?=\0\x08.{3}[^\0])")) == convert(jpeg)


def test_zeros_may_follow_a_scan_that_is_rightly_all_zeros(convert):
    jpeg = jpeg_of(Image.new("L", (256, 128), 128), "-progressive")
    after_refinement = re.search(rb"\xff\xda.{7}\x10\0{64}", jpeg, re.DOTALL).end()
    assert convert(jpeg[:after_refinement] + bytes(100) + jpeg[after_refinement:]) == convert(jpeg)


@pytest.mark.parametrize("layout", JPEG_LAYOUTS)
@pytest.mark.parametrize("filler", [b"\0", b"\xff", b" ", b"\x55"], ids=bytes.hex)
@pytest.mark.sweep(5)
def test_filler_in_place_of_pixel_data_is_refused(refusal, layout, filler):
    jpeg = jpeg_of(photo(400, 300), layout)
    for kept in len(jpeg) // 2, len(jpeg) - 300:
        assert "JPEG" in refusal(jpeg[:kept] + filler * 100000 + END_OF_IMAGE)


@pytest.mark.parametrize("padding", [0, 500])
def test_pixel_data_that_is_left_over_is_not_taken_for_padding(refusal, padding):
    jpeg = jpeg_of(photo(400, 300), "")
    middle = len(jpeg) // 2
    doubled = jpeg[:middle] + jpeg[middle - 512:-2] + bytes(padding) + END_OF_IMAGE
    assert "extraneous" in refusal(doubled)


@pytest.mark.parametrize("layout", ["-progressive", "-scans one-for-each-component"])
def test_a_scan_that_was_wiped_is_not_taken_for_padding(refusal, tmp_path, layout):
    (tmp_path / "one-for-each-component").write_text("0; 1; 2;")
    jpeg = jpeg_of(photo(150, 100), layout)
    start = jpeg.rindex(b"\xff\xda")
    assert "scans is lost" in refusal(jpeg[:start].ljust(len(jpeg) - 2, b"\0") + END_OF_IMAGE)


@pytest.mark.parametrize("content, words", [
    (b"\0\0\0\x0cJXL \r\n", ["JPEG XL", "| epdctl"]),
    (b"hello", ["not a picture", "PNG"]),
    (b"", ["empty"]),
])
def test_other_content_is_named_with_a_remedy(refusal, content, words):
    message = refusal(content)
    assert all(word in message for word in words), message


@pytest.mark.parametrize("size", [0, 3999, 4001, 500000])
def test_planes_of_a_wrong_size_are_told_the_right_one(refusal, size):
    assert "4000 bytes" in refusal(bytes(size), "planes.bin")


def test_a_header_past_the_limits_is_refused_before_its_pixels(refusal):
    assert "256 megapixels" in refusal(png_of(60000, 60000, b""))
    assert "512 MiB" in refusal(png_of(15000, 15000, b"", color_type=6, interlace=1))
    jpeg = bytearray(encode(photo(), "JPEG", progressive=True, subsampling=0))
    struct.pack_into(">HH", jpeg, jpeg.index(b"\xff\xc2") + 5, 15000, 15000)
    assert "512 MiB" in refusal(jpeg)
