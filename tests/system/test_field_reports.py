"""Faults that users of other e-paper tools have met, one test for each."""
import io
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageOps

from sim import (BLACK, BURN, DKE, IL0376F, READABLE, RED, UC8151, WHITE, WINSTAR, Sim, commands_in,
                 load, noise, save)
from standin import SSD1680_GLASS, StandIn


def planes(epdctl, picture, panel=WINSTAR, *options, kind="PNG", **saving):
    file = io.BytesIO()
    picture.save(file, kind, **saving)
    return epdctl("-p", panel, "convert", "-", "-o", "-", "--format", "bin", *options,
                  input=file.getvalue()).stdout


@pytest.mark.parametrize("panel, level", [(WINSTAR, "high"), (UC8151, "low")])
def test_01_a_stuck_busy_times_out_and_names_step_level_and_causes(epdctl, panel, level):
    message = Sim(epdctl, panel).error("clear", faults=f"busy-{level}", code=4)
    assert f"still {level} 10 s after the reset" in message and "flex cable" in message


def test_02_probe_lists_candidates_for_a_panel_under_the_wrong_name(epdctl):
    result = Sim(epdctl)("probe", faults="chip=uc8151", clean=True)
    assert UC8151 in result["candidates"] and "check --panel" in result["warnings"][0]


def test_03_a_reversed_busy_is_named(epdctl):
    assert "polarity is reversed" in Sim(epdctl, UC8151).error("clear", faults="busy-inverted", code=4)


def test_04_a_refresh_that_never_happened_is_no_success(epdctl):
    sim = Sim(epdctl, UC8151)
    assert "no refresh was seen" in sim.error("clear", faults="no-panel", code=4)
    assert "far shorter" in sim("clear", faults="refresh-ms=40")["warnings"][0]


def test_05_a_slow_colour_refresh_passes_and_the_deadline_can_be_raised(epdctl):
    assert Sim(epdctl, "waveshare-7in3e")("clear", faults="refresh-ms=30000")["warnings"] == []
    Sim(epdctl)("clear", faults="refresh-ms=30000", code=4)
    Sim(epdctl)("clear", "--timeout", 35, faults="refresh-ms=30000", clean=True)


def test_06_the_reset_pulse_is_too_short_to_cut_a_boards_power(epdctl):
    sim = Sim(epdctl)
    sim("clear", faults="rst-cuts-power", clean=True)
    sim("run", "-", input="rst low\ndelay 5ms\nrst high\ndelay 10ms\nwait idle", faults="rst-cuts-power",
        code=4)


def test_07_pwr_is_raised_and_named_when_nothing_answers(epdctl):
    sim = Sim(epdctl)
    sim("clear", faults="needs-pwr", clean=True)
    assert "PWR" in sim.error("clear", "--pins", "pwr=none", faults="needs-pwr", code=4)


@pytest.mark.parametrize("fault, code", [("signal=INT@500", 130), ("refresh-ms=2000", 4)])
def test_08_power_goes_off_before_sleep_after_a_signal_or_a_timeout(epdctl, fault, code):
    Sim(epdctl, UC8151)("clear", "--timeout", 1, "--trace", "trace", faults=fault, code=code, clean=True)
    assert commands_in("trace")[-2:] == [b"\x02", b"\x07\xa5"]


def test_09_rst_stays_high_after_sleep(epdctl, tmp_path):
    desk = StandIn(tmp_path / "usb")
    adapter = desk.plug(glass=SSD1680_GLASS)
    epdctl("-p", DKE, "clear", "--trace", "trace", env=desk.env())
    assert Path("trace").read_text().splitlines()[-1].startswith("cmd 10 01")
    assert adapter.report()["asleep"] and adapter.report()["reset_high"]
    assert not adapter.has_kernel_driver()


@pytest.mark.parametrize("fault", [None, "lose-ram"], ids=["10", "11"])
def test_10_and_11_partial_refreshes_show_the_last_picture(epdctl, fault):
    sim = Sim(epdctl)
    modes = [sim("show", sim.picture(seed), "--mode", "partial", faults=fault, clean=True)["mode"]
             for seed in range(3)]
    assert modes == ["full", "partial", "partial"] and sim.shows(sim.picture(2))


def test_12_a_full_refresh_is_inserted_and_partials_go_on(epdctl):
    sim = Sim(epdctl)
    result = sim("show", *map(sim.picture, range(8)), "--mode", "partial")
    assert "".join(picture["mode"][0] for picture in result["pictures"]) == "fpppppfp"
    assert sim.shows(sim.picture(7))


@pytest.mark.parametrize("panel, size, x", [(WINSTAR, (122, 250), 4), ("waveshare-7in5-v2", (800, 480), 256)],
                         ids=["13", "14"])
def test_13_and_14_a_window_lands_where_it_was_put(epdctl, panel, size, x):
    sim, expected = Sim(epdctl, panel), noise(size)
    sim("show", save(expected, "frame.png"))
    expected[20:30, x:x + 10] = patch = noise((10, 10), 1)
    assert sim("show", save(patch, "patch.png"), "--at", f"{x},20", "--mode", "partial")["mode"] == "partial"
    assert np.array_equal(sim.glass(), expected)


@pytest.mark.parametrize("degrees", [0, 90, 180, 270])
def test_15_rows_of_122_pixels_take_16_bytes(epdctl, degrees):
    inside = Image.new("1", (248, 120) if degrees % 180 else (120, 248), 1)
    packed = planes(epdctl, ImageOps.expand(inside, 1, 0), WINSTAR, "--rotate", degrees)
    edge, row = bytes(15) + b"\x3f", b"\x7f" + b"\xff" * 14 + b"\xbf"
    assert packed == edge + row * 248 + edge
    Path("short.bin").write_bytes(packed[:3813])
    assert "4000" in Sim(epdctl).error("show", "short.bin", code=2)


@pytest.mark.parametrize("width", range(33, 41))
def test_16_a_one_bit_bmp_of_any_width(epdctl, width):
    sim, patch = Sim(epdctl), noise((width, 11))
    Image.fromarray(patch).convert("1").save("patch.bmp")
    sim("show", "patch.bmp", "--at", "0,0")
    assert np.array_equal(sim.glass()[:11, :width], patch)


@pytest.mark.parametrize("offset, whole", [(-8, False), (0, True), (8, False)])
def test_17_the_edges_pattern_exposes_another_source_offset(epdctl, offset, whole):
    sim = Sim(epdctl, DKE)
    sim("pattern", "edges", faults=f"source-offset={offset}")
    assert (sim.glass()[:, [0, -1]] == 0).all() == whole


def test_18_white_has_no_red_and_the_bars_show_each_ink(epdctl):
    sim = Sim(epdctl, IL0376F)
    sim("clear")
    assert (sim.glass() == WHITE).all()
    sim("pattern", "inks")
    assert set(map(tuple, sim.glass().reshape(-1, 3))) == {BLACK, WHITE, RED}


@pytest.mark.parametrize("mode, saving", [("RGBA", {}), ("LA", {}), ("P", {"transparency": 0})])
def test_19_transparent_areas_are_white(epdctl, mode, saving):
    clear = Image.new(mode, (122, 250))
    if mode == "P":
        clear.putpalette(BLACK)
    assert planes(epdctl, clear, **saving) == b"\xff" * 4000


def test_20_a_palette_maps_by_colour(epdctl):
    indices, results = np.random.default_rng(0).integers(3, size=(200, 200), dtype=np.uint8), set()
    for turn in range(3):
        picture = Image.fromarray((indices + turn) % 3, "P")
        picture.putpalette(np.roll([BLACK, WHITE, RED], turn, axis=0).flatten().tolist())
        results.add(planes(epdctl, picture, IL0376F))
    assert len(results) == 1 and results.pop()[10000:] == np.packbits(indices != 2).tobytes()


def test_21_a_dithered_picture_is_not_altered(epdctl):
    dithered = Image.linear_gradient("L").resize((122, 250)).convert("1")
    dithered.save("in.png")
    epdctl("-p", WINSTAR, "convert", "in.png", "-o", "out.png")
    assert np.array_equal(load("out.png"), load("in.png"))


@pytest.mark.parametrize("orientation", range(1, 9))
def test_22_exif_orientation_is_applied_unless_declined(epdctl, orientation):
    picture, exif = Image.fromarray(noise((200, 200))), Image.Exif()
    exif[0x112] = orientation
    picture.save("in.png", exif=exif)
    for flags, expected in ([], ImageOps.exif_transpose(Image.open("in.png"))), (["--no-exif"], picture):
        epdctl("-p", IL0376F, "convert", "in.png", "-o", "out.png", *flags)
        assert np.array_equal(load("out.png"), np.asarray(expected))


def test_23_spectra_6_skips_code_4(epdctl):
    swatches = np.array([BLACK, WHITE, (255, 255, 0), RED, (0, 0, 255), (0, 255, 0)], np.uint8)
    picture = Image.fromarray(np.resize(swatches, (480, 800, 3)))
    assert planes(epdctl, picture, "waveshare-7in3e")[:3].hex() == "012356"


@pytest.mark.parametrize("panel", READABLE)
def test_24_sda_is_released_for_reads(epdctl, panel):
    sim = Sim(epdctl, panel)
    assert sim("reg", "read", "status")["violations"] == []
    clash = sim("run", "-", input="cmd status 00", clean=False)
    assert "drive SDA" in clash["violations"][0]


@pytest.mark.parametrize("fault", ["sda-low", "sda-high"])
def test_25_a_stuck_data_line_is_no_value_and_no_ground_for_a_burn(epdctl, fault):
    sim = Sim(epdctl)
    assert "volts" not in sim("vcom", "get", faults=fault, code=4)
    assert sim("vcom", "program", "-1.5", *BURN, faults=fault, code=4)["simulation"]["burns"] == 0


def test_26_vcom_takes_either_sign_reports_rounding_and_checks_the_range(epdctl):
    sim = Sim(epdctl, UC8151)
    result = sim("clear", "--vcom", "1.52", "--trace", "trace")
    assert "rounded to -1.5 V" in result["warnings"][0] and b"\x82\x1c" in commands_in("trace")
    assert "-0.1 to -3 V" in sim.error("clear", "--vcom", "-3.5", code=2)


def test_27_two_adapters_without_serials_can_be_told_apart(epdctl, tmp_path):
    desk = StandIn(tmp_path / "usb")
    first, second = (desk.plug(glass=SSD1680_GLASS, port=port) for port in ("1-1", "1-2.3"))
    message = epdctl("-p", DKE, "clear", env=desk.env(), code=3).stderr
    assert "port:1-1" in message and "port:1-2.3" in message
    epdctl("-p", DKE, "-d", "port:1-2.3", "clear", env=desk.env())
    assert second.glass_png.exists() and not first.glass_png.exists()
