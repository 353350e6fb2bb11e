"""Labels: zbar reads the codes, and the pixels must bear out what the JSON says."""
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from sim import BLACK, RED, WHITE, WINSTAR, Sim, load

TINY, SQUARE, LARGE = "waveshare-1in02", "waveshare-1in54b-v1", "waveshare-7in5-v2"
WITH_RED = "waveshare-2in9b-v4"
URL = "https://example.org/ada"
DEJAVU = "/usr/share/fonts/truetype/dejavu"


@pytest.fixture
def label(epdctl):
    """Returns the JSON result and the pixels."""
    def run(*args, panel=WINSTAR, **options):
        return epdctl.json("-p", panel, "label", "-o", "label.png", *args, **options), load("label.png")
    return run


def scan(name="label.png"):
    done = subprocess.run(["zbarimg", "-q", "--nodbus", name], capture_output=True, text=True, check=True)
    return sorted(done.stdout.splitlines())


def inside(pixels, box):
    return pixels[box["y"]:box["y"] + box["height"], box["x"]:box["x"] + box["width"]]


def inked(pixels):
    return (pixels != WHITE).any(axis=2)


def cropped(mask):
    rows, columns = np.nonzero(mask)
    return mask[rows.min():rows.max() + 1, columns.min():columns.max() + 1]


def colours(pixels):
    return set(map(tuple, pixels.reshape(-1, 3).tolist()))


def only_fonts_in(folder):
    Path("fonts.conf").write_text(
        f"<fontconfig><dir>{folder}</dir><cachedir>{Path.cwd()}/cache</cachedir></fontconfig>")
    return {"FONTCONFIG_FILE": str(Path("fonts.conf").resolve())}


@pytest.mark.parametrize("panel, options, size", [
    (TINY, [], (128, 80)), (WINSTAR, [], (250, 122)), (WINSTAR, ["--rotate", 0], (122, 250)),
    (SQUARE, [], (200, 200)), (LARGE, [], (800, 480))])
def test_a_badge_fills_the_glass_and_its_parts_keep_apart(label, panel, options, size):
    result, pixels = label("Ada Lovelace", "Engineer", "--qr", URL, *options, panel=panel)
    assert pixels.shape[1::-1] == size and scan() == [f"QR-Code:{URL}"]
    title, body = result["lines"]
    assert title["size_px"] >= 1.3 * body["size_px"]
    mask, claims = inked(pixels), np.zeros(pixels.shape[:2], int)
    for part in title, body, result["qr"]:
        inside(claims, part["box"])[:] += 1
    assert claims.max() == 1 and not mask[claims == 0].any()
    assert not (mask[[0, -1]].any() or mask[:, [0, -1]].any())
    assert cropped(mask).size > 0.5 * mask.size


@pytest.mark.parametrize("panel", [WINSTAR, LARGE])
@pytest.mark.parametrize("lines", [[], ["PASS"]])
def test_codes_have_whole_modules_and_their_quiet_zones(label, panel, lines):
    result, pixels = label(*lines, "--qr", "A017", "--barcode", "A017", panel=panel)
    assert scan() == ["CODE-128:A017", "QR-Code:A017"]
    qr, step = inked(inside(pixels, result["qr"]["box"])), result["qr"]["module_px"]
    modules = qr[::step, ::step]
    assert step >= 2 and np.array_equal(qr, modules.repeat(step, 0).repeat(step, 1))
    # Version 1 has 21 modules a side, and 4 of quiet zone.
    assert modules.shape == (29, 29) and np.array_equal(cropped(modules), modules[4:-4, 4:-4])
    bars, step = inked(inside(pixels, result["barcode"]["box"])), result["barcode"]["module_px"]
    modules = bars[:1, ::step]
    assert (bars == modules.repeat(step, 1)).all()
    assert np.array_equal(cropped(modules), modules[:, 10:-10])


@pytest.mark.parametrize("option, text, kind", [
    ("--barcode", "4006381333931", "EAN-13"), ("--barcode", "4006381333932", "CODE-128"),
    ("--barcode", "0036000291452", "CODE-128"), ("--barcode", r"a\n[01] <b>", "CODE-128"),
    ("--qr", "Grüße", "QR-Code"), ("--qr", "東京 €5", "QR-Code"), ("--qr", r"WIFI:S:a\;b;;", "QR-Code")])
def test_a_code_reads_back_as_it_was_typed(label, option, text, kind):
    label(option, text, panel="waveshare-4in2")
    assert scan() == [f"{kind}:{text}"]


@pytest.mark.parametrize("text, words", [("4006381333932", "must be 1, as in 4006381333931"),
                                         ("9780306406150", "must be 7"), ("4,00638E+12", "spreadsheet"),
                                         ("4006381333931.0", "given decimals")])
def test_a_spoiled_product_number_draws_a_warning(label, text, words):
    assert words in label("--barcode", text)[0]["warnings"][0]
    assert not label("--barcode", "9780306406157")[0]["warnings"]


@pytest.mark.parametrize("panel, options", [(WITH_RED, []), (WITH_RED, ["--rotate", 0]), (SQUARE, [])])
@pytest.mark.parametrize("codes", [[], ["--qr", "A1"], ["--qr", "A1", "--barcode", "A1"]])
def test_a_logo_keeps_its_shape_its_ink_and_its_distance(label, panel, options, codes):
    Image.new("RGB", (300, 200), RED).save("logo.png")
    result, pixels = label("Ada", "Engineer", "--logo", "logo.png", *options, *codes, panel=panel)
    box, claims = result["logo"]["box"], np.zeros(pixels.shape[:2], int)
    assert colours(inside(pixels, box)) == {RED} and abs(box["width"] - 1.5 * box["height"]) < 2 < box["height"] / 15
    for part in *result["lines"], *(result[key] for key in ("logo", "qr", "barcode") if key in result):
        inside(claims, part["box"])[:] += 1
    assert claims.max() == 1 and not inked(pixels)[claims == 0].any()
    assert not codes or len(scan()) == len(codes) // 2


@pytest.mark.parametrize("long", ["Mm Mm Mm Mm Mm Mm Mm", "םםם םםם םםם םםם םםם םםם"])
@pytest.mark.parametrize("side", ["left", "right"])
def test_lines_and_their_wrapped_rows_stand_at_one_side(label, side, long):
    result, pixels = label("H", long, "--align", side, "--text-size", 24)
    mask = inked(pixels)[:, ::1 if side == "left" else -1]
    rows = np.split(mask, np.nonzero(np.diff(mask.any(axis=1).astype(int)) == 1)[0] + 1)[1:]
    assert result["lines"][1]["rows"] == 2 and [row.any(axis=0).argmax() < 10 for row in rows] == [True] * 3


def test_a_fixed_size_holds_whatever_the_text(label):
    heights = {cropped(inked(label(text, "--text-size", 30)[1])).shape[0] for text in ("H", "HEFT TILE")}
    assert heights == {22}  # DejaVu's capitals are 0.729 of its size
    assert [line["size_px"] for line in label("A", "B", "C", "--text-size", "30,12")[0]["lines"]] == [30, 12, 12]


@pytest.mark.parametrize("plain, modified", [("❤", "❤\ufe0f"), ("a ✌ b", "a ✌\ufe0f\U0001f3fd\u200d♀\ufe0f b")])
def test_an_emoji_with_modifiers_is_one_symbol(label, plain, modified):
    assert np.array_equal(label(modified)[1], label(plain)[1])


def test_a_file_says_which_refresh_options_it_ignores(label):
    warnings = label("A", "--vcom", "-1", "--if-changed", "--mode", "gray4")[0]["warnings"]
    assert [text.split()[0] for text in warnings] == ["--vcom", "--if-changed"]
    assert "--mode is ignored" in label("A", "--mode", "partial")[0]["warnings"][0]


def test_a_qr_code_of_single_pixels_draws_a_warning(label):
    assert "single pixels" in label("--qr", "x" * 400)[0]["warnings"][0]


def test_the_glass_gets_the_picture_of_the_file(epdctl, label):
    sim = Sim(epdctl)
    words = ["PASS", "A017", "--qr", "A017"]
    assert sim("label", *words)["rotation"] == 90
    assert np.array_equal(sim.glass(), np.rot90(label(*words)[1]))
    assert scan(sim.folder / "glass.png") == ["QR-Code:A017"]
    assert sim("label", *words, "--if-changed")["skipped"]
    assert sim("label", "FAIL", "--mode", "partial")["mode"] == "partial"


def test_a_file_needs_no_adapter(epdctl):
    sim = Sim(epdctl)
    assert not sim("label", "A", "-o", "planes.bin")["simulated"] and sim.is_untouched()
    assert Path("planes.bin").stat().st_size == 16 * 250


@pytest.mark.parametrize("inks, expected", [
    (["2=red"], [BLACK, RED, BLACK]), (["red"], [RED, RED, RED]), (["1=red,3=Red"], [RED, BLACK, RED]),
    (["2=black", "red"], [RED, BLACK, RED])])
def test_a_line_takes_its_ink_and_codes_stay_black(label, inks, expected):
    result, pixels = label("A", "B", "C", "--qr", "1", *(f"--ink={ink}" for ink in inks), panel=WITH_RED)
    assert [colours(inside(pixels, part["box"])) for part in [*result["lines"], result["qr"]]] \
        == [{ink, WHITE} for ink in [*expected, BLACK]]


def test_markup_is_drawn_letter_by_letter(label):
    """No two of these letters touch, so white columns part them."""
    for text in "<b>x</b>", "&lt;", "%s%n":
        result, pixels = label(text, "--font", "DejaVu Sans Mono Light", panel=WITH_RED)
        columns = inked(pixels).any(axis=0).astype(int)
        assert (np.diff(columns) == 1).sum() == len(text) and result["lines"][0]["text"] == text


def test_long_text_wraps_and_a_short_price_does_not(label):
    result, _ = label("4.99 EUR", "The quick brown fox jumps over the lazy dog, and keeps running")
    assert result["lines"][0]["rows"] == 1 and result["lines"][1]["rows"] > 1
    assert label("0123456789ABCDEF" * 3)[0]["lines"][0]["rows"] > 1


def test_small_text_is_hinted_to_even_stems(label):
    result, pixels = label("Stems", *["l" * 40] * 7)
    line = result["lines"][1]
    row = inked(inside(pixels, line["box"]))[line["box"]["height"] // 2].astype(int)
    assert line["size_px"] <= 14 and row.sum() == (np.diff(row) == 1).sum() == 40


def test_hebrew_runs_from_right_to_left(label):
    """Lamed rises above the other letters."""
    mask = cropped(inked(label("לםםם")[1]))
    assert np.nonzero(mask[0])[0].min() > 0.7 * mask.shape[1]


def test_arabic_letters_are_joined(label):
    assert cropped(inked(label("سلسل")[1])).any(axis=0).all()


def test_the_font_can_be_chosen(label):
    fonts = ["DejaVu Sans", "dejavu serif", "DejaVu Sans Bold", "monospace"]
    assert len({label("Ada", "Engineer", "--font", font)[1].tobytes() for font in fonts}) == len(fonts)


def test_a_line_from_a_windows_file_is_the_same_line(label):
    assert np.array_equal(label("\ufeffAda\tL\r")[1], label("Ada L")[1])


@pytest.mark.parametrize("args, cause", [
    (["A", "--qr", "x" * 2000], "QR code does not fit"), (["--qr", "x" * 9000], "too many"),
    (["A", "--barcode", "ABCDEFGHIJKLMNOPQRSTUVWXYZ"], "barcode does not fit"),
    (["--barcode", "Grüße"], "ASCII"), (["word " * 400], "text does not fit"),
    (["x" * 4001], "4000 bytes"), (["x"] * 33, "32 lines"), ([], "empty"), ([" ", ""], "empty"),
    (["A", "b\udcff"], "line 2: the text is not UTF-8"), (["a\x1b[0m"], "U+001B"),
    (["A", "--font", "No Such Font"], "fc-list"), (["A", "--font", "Sans 12"], "leave the size out"),
    (["A", "--ink", "red"], "use one of: black"), (["A", "--ink", "white"], "cannot be white"),
    (["A", "--ink", "2=black"], "has 1 line of text"), (["A", "--ink", "pink"], "no ink"),
    (["A", "B", "--ink", "red,black"], "which line"), (["A", "--format", "png"], "-o FILE")])
def test_what_cannot_be_drawn_is_refused_before_the_panel_is_touched(epdctl, args, cause):
    sim = Sim(epdctl)
    assert cause in sim.error("label", *args, code=2) and sim.is_untouched()


def test_a_label_takes_the_output_options_of_convert(epdctl, label):
    args = ("Hi", "--size", "40x24", "--ink", "red")
    _, pixels = label(*args, panel=WITH_RED)
    epdctl("-p", WITH_RED, "label", *args, "--layout", "gfx", "-o", "label.bin")
    assert Path("label.bin").read_bytes() == bytes(5 * 24) + np.packbits(inked(pixels), axis=1).tobytes()
    assert len(colours(label(*args, "--preview", "glass", panel=WITH_RED)[1]) - {RED, WHITE}) == 2


def test_a_missing_font_is_an_error_and_not_a_row_of_boxes(epdctl):
    sim = Sim(epdctl)
    assert "U+6771" in sim.error("label", "東", code=2, env=only_fonts_in(DEJAVU))
    nothing = only_fonts_in(Path("none").resolve())
    assert "fonts-dejavu-core" in sim.error("label", "A", code=2, env=nothing)
    assert sim("label", "--qr", "A", env=nothing)["qr"]["symbology"] == "qr"
