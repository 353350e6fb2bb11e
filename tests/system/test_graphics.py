"""The default treatment of maps, charts and dashboards, held against plain dithering.

The rules were tuned on even seeds of drawings.py. Keep the odd ones, used here, out of any tuning."""
import numpy as np
import pytest
from drawings import KINDS, drawing, share_of_other_tone
from PIL import Image, ImageDraw, ImageFilter, ImageFont
from test_picture_kinds import case, colors, is_color, picture_of
from test_pictures import BLACK, WHITE, convert, encode, mean_light  # noqa: F401

MONO, RED, SIX_INKS = "waveshare-7in5-v2", "waveshare-7in5b-v2", "waveshare-7in3e"
# All have 800x480 pixels.
PANELS = [(MONO, []), (RED, []), (SIX_INKS, []), ("waveshare-7in3g", []), ("waveshare-7in3f", []),
          (MONO, ["--mode", "gray4"])]
SIZES = [(800, 480), (1200, 720), (640, 384)]
MOST_OTHER_TONE = 0.005


def other_tone(convert, content, panel, options=(), kind="auto"):
    treated, plain = (convert(content, *options, "--kind", each, panel=panel) for each in (kind, "photo"))
    return share_of_other_tone(treated, plain)


@pytest.mark.parametrize("name, panel", [("map.png", MONO), ("map.png", RED), ("illustration.png", SIX_INKS),
                                         ("dashboard.png", MONO)])
def test_the_cases_keep_their_tones(convert, name, panel):
    assert other_tone(convert, case(name), panel) < MOST_OTHER_TONE


def test_a_teal_sky_is_not_the_blue_ink(convert):
    assert WHITE in colors(convert(case("illustration.png"), panel=SIX_INKS).crop((200, 10, 300, 100)))


@pytest.mark.parametrize("panel", [MONO, RED, SIX_INKS])
def test_white_words_on_tiles_are_solid_and_set_off(convert, panel):
    white = is_color(convert(case("tiles.png"), panel=panel), WHITE)
    for left in range(20, 800, 197):
        for top in 100, 290:
            source = picture_of("tiles.png").crop((left, top, left + 110, top + 65)).convert("L")
            paper = source.getpixel((109, 64))
            cover = source.point(lambda value: 255 * (value - paper) // (255 - paper))
            core = np.asarray(cover) > 200
            beside = (np.asarray(cover) < 40) & (np.asarray(cover.filter(ImageFilter.MaxFilter(3))) > 200)
            got = white[top:top + 65, left:left + 110]
            assert got[core].all() and not got[beside].any(), (left, top)


def test_a_pale_line_turns_black_but_a_pale_street_does_not(convert):
    page = Image.new("RGB", (800, 480), "white")
    for y, width in (100, 1), (200, 7):
        ImageDraw.Draw(page).line((50, y, 750, y), "#ffb060", width)
    got = convert(page, panel=MONO)
    assert colors(got.crop((50, 100, 750, 101))) == {BLACK}
    assert mean_light(got.crop((50, 197, 750, 204))) > 0.55


def test_a_gradient_between_two_areas_is_dithered_plainly(convert):
    page = Image.new("L", (800, 480), 255)
    page.paste(0, (400, 0, 800, 480))
    page.paste(Image.linear_gradient("L").resize((800, 60)), (0, 200))
    treated, plain = (convert(page, "--dither", "bayer", "--kind", kind, panel=MONO).crop((0, 208, 800, 252))
                      for kind in ("auto", "photo"))
    assert treated == plain


def test_a_word_has_one_ink_whatever_its_colour(convert):
    page = Image.new("RGB", (800, 480), "white")
    pens = np.random.default_rng(1).integers(0, 150, (16, 3))
    for line, pen in enumerate(pens):
        ImageDraw.Draw(page).text((10, 30 * line), "Mill Lane is quiet, 21.5°C", tuple(pen),
                                  ImageFont.truetype("DejaVuSans.ttf", 11 + line))
    got = convert(page, panel=SIX_INKS)
    assert [len(colors(got.crop((0, 30 * line, 800, 30 * line + 30)))) for line in range(16)] == [2] * 16


def written(paper, pen, size, lines=1):
    page = Image.new("RGB", (800, 480), paper)
    for line in range(lines):
        ImageDraw.Draw(page).text((10, 10 + (size + 2) * line), "Mill Lane is quiet on Sunday, 21.5°C. " * 3, pen,
                                  ImageFont.truetype("DejaVuSans.ttf", size))
    return page


def test_white_words_on_a_light_tile_have_a_wide_rim(convert):
    page = written("#ffa040", "white", 26)
    core = Image.fromarray(np.asarray(page)[..., 2] > 230).convert("L")
    two_away = np.asarray(core.filter(ImageFilter.MaxFilter(5))) > np.asarray(core.filter(ImageFilter.MaxFilter(3)))
    assert is_color(convert(page, panel=MONO), BLACK)[two_away].mean() > 0.85


@pytest.mark.parametrize("panel, lines", [(MONO, 30), (SIX_INKS, 15)])
def test_the_rims_of_a_dense_paragraph_leave_its_tone(convert, panel, lines):
    """On six inks a whole page comes to 0.6%, from the innermost ring, which always stays."""
    assert other_tone(convert, written("#606060", "black", 12, lines), panel) < MOST_OTHER_TONE


def test_slanted_hatching_keeps_its_tone(convert):
    page = Image.new("RGB", (3200, 1920), "#a0a0a0")
    for top in range(40, 1600, 320):
        for x in (left + 24 * line for left in range(40, 2800, 480) for line in range(9)):
            ImageDraw.Draw(page).line((x, top + 260, x + 80, top), "#202020", 4)
    assert other_tone(convert, page.reduce(4), MONO) < MOST_OTHER_TONE


def test_a_pale_scrap_beside_a_road_is_no_blot(convert):
    treated, plain = (convert(case("map.png"), "--kind", kind, panel=MONO).crop((128, 163, 150, 172))
                      for kind in ("auto", "photo"))
    assert mean_light(treated) > mean_light(plain) - 0.05


@pytest.mark.parametrize("panel", [RED, SIX_INKS])
def test_the_rays_of_a_sun_are_neither_black_nor_solid(convert, panel):
    box = (245, 145, 385, 228)
    rays = is_color(picture_of("dashboard.png").crop(box), (0xff, 0xa7, 0x22))
    got = convert(case("dashboard.png"), panel=panel).crop(box)
    assert is_color(got, BLACK)[rays].mean() < 0.05
    assert 0.2 < is_color(got, (255, 0, 0))[rays].mean() < 0.8


def test_brown_text_on_white_is_not_yellow(convert):
    assert colors(convert(written("white", "#cc6600", 14), panel=SIX_INKS)) == {WHITE, (255, 0, 0)}


def test_pale_yellow_is_not_green_and_pale_green_is_not_yellow(convert):
    yellow, green = (255, 255, 0), (0, 255, 0)
    for color, own, other in ("#f7fabf", yellow, green), ("#c8facc", green, yellow):
        got = convert(Image.new("RGB", (800, 480), color), "--kind", "photo", panel=SIX_INKS)
        assert is_color(got, own).mean() > 0.15 and is_color(got, other).mean() < 0.03


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_held_out_drawings_keep_their_tones(convert, kind):
    for number, (panel, options) in enumerate(PANELS):
        picture, _ = drawing(kind, 2 * number + 1, SIZES[number % 3])
        content = encode(picture, "JPEG", quality=80) if number % 2 else encode(picture)
        assert other_tone(convert, content, panel, options) < MOST_OTHER_TONE, panel


@pytest.mark.slow
@pytest.mark.parametrize("panel, form", [(MONO, "JPEG"), (SIX_INKS, "PNG")])
def test_held_out_words_are_clean(convert, panel, form):
    verdicts = []
    for kind in KINDS:
        picture, sheet = drawing(kind, 1, SIZES[0])
        got = convert(encode(picture, form), panel=panel)
        verdicts += [sheet.is_clean(text, got) for text in sheet.texts]
    assert np.mean(verdicts) > 0.9
