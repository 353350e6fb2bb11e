"""Every shipped panel's own traffic leads back to its picture, through decode and through diff."""
import collections
import os

import numpy as np
import pytest
from sim import BLACK, GREYS, WHITE, Sim, load, noise, save
from test_catalogue import PANELS
from traffic import INKS

PAIRS = ["gooddisplay-gdey0579f51", "waveshare-5in79g", "waveshare-5in79", "gooddisplay-gdey0579z93",
         "gooddisplay-gdem1085t51"]
# Padding, a mirror, columns left of the glass, a yellow ink, and two kinds of pair.
SAMPLE = ["winstar-waa0213a2", "pimoroni-phat-ssd1608-yellow", "waveshare-2in13g", *PAIRS[:1], *PAIRS[2:3]]
CORNERS = ([0, 0, -1, -1], [0, -1, 0, -1])


def noise_for(epdctl, panel, seed=0):
    about = epdctl.json("panels", "show", panel)
    return noise((about["width"], about["height"]), seed, [INKS[ink] for ink in about["inks"]])


def sampled(panels, sample):
    return [pytest.param(panel, marks=() if panel in sample else pytest.mark.slow) for panel in panels]


@pytest.mark.parametrize("panel", sampled(PANELS, SAMPLE))
def test_a_trace_decodes_to_its_picture_and_diff_sees_each_corner(epdctl, panel):
    picture = noise_for(epdctl, panel)
    for trace, corner in ("a.vcd", WHITE), ("b.txt", BLACK):
        picture[CORNERS] = corner
        epdctl("-p", panel, "-d", "sim", "show", save(picture, "shown.bmp"), "--trace", trace)
        result = epdctl.json("-p", panel, "decode", trace, "-o", "sent.png")
        assert np.array_equal(load("sent.png"), picture) and result["warnings"] == result["violations"] == []
    pixels = collections.Counter()
    for found in epdctl.json("-p", panel, "diff", "a.vcd", "b.txt", code=1)["differences"]:
        pixels[found["opcode"]] += found["pixels"]
    assert set(pixels.values()) == {4}
    os.remove("a.vcd")


@pytest.mark.parametrize("panel, mode", [
    ("waveshare-2in13-v1", "partial"), ("gooddisplay-gdew027w3", "partial"), ("gooddisplay-gdeh0576t81", "partial"),
    ("waveshare-4in2", "gray4")])
def test_other_modes_decode_to_the_new_picture(epdctl, panel, mode):
    sim = Sim(epdctl, panel)
    old = noise_for(epdctl, panel)
    new = noise(old.shape[1::-1], 1, GREYS if mode == "gray4" else (BLACK, WHITE))
    sim("show", save(old, "old.bmp"))
    sim("show", save(new, "new.bmp"), "--mode", mode, "--trace", "t.txt")
    epdctl("-p", panel, "decode", "t.txt", "-o", "sent.png")
    assert np.array_equal(load("sent.png"), new)


@pytest.mark.parametrize("panel", sampled(PAIRS, PAIRS[1:2]))
def test_a_pair_needs_no_panel_for_its_whole_picture_and_a_draft(epdctl, panel):
    picture = noise_for(epdctl, panel)
    Sim(epdctl, panel)("show", save(picture, "shown.bmp"), "--trace", "pins.vcd")
    result = epdctl.json("decode", "pins.vcd", "-o", "sent.png")
    assert (result["chips"], result["reads"]) == (2, []) and np.array_equal(load("sent.png"), picture)
    epdctl("decode", "pins.vcd", "-o", "draft.panel")
    draft = Sim(epdctl, "draft.panel", folder="other")
    draft("show", save(picture[::-1], "other.bmp"))
    assert draft.shows("other.bmp")


def test_a_panel_that_the_traffic_does_not_suit_is_set_aside(epdctl):
    picture = noise_for(epdctl, "waveshare-1in54-v2")
    Sim(epdctl, "waveshare-1in54-v2")("show", save(picture, "shown.bmp"), "--trace", "t.txt")
    [warning] = epdctl.json("-p", "winstar-waa0213a2", "decode", "t.txt", "-o", "sent.png")["warnings"]
    assert "122x250" in warning and np.array_equal(load("sent.png"), picture)


@pytest.mark.parametrize("default, width", [("winstar-waa0213a2", 122), ("waveshare-2in9-v2", 128), ("waveshare-2in13d", 128)])
def test_a_default_panel_counts_only_for_its_own_traffic(epdctl, default, width):
    Sim(epdctl)("pattern", "edges", "--trace", "t.txt")
    result = epdctl.json("decode", "t.txt", env={"EPDCTL_PANEL": default})
    assert (result["width"], result["warnings"]) == (width, [])
