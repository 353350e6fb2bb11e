"""Every shipped descriptor, on the simulator and against the facts kept from vendors' drivers."""
import functools
import json
import re
import zlib

import numpy
import pytest
from PIL import Image

from conftest import ROOT
import recordings
from departures import departures_of, expected, expected_facts
from recordings import KEPT_REGISTERS, read_refreshes
from traffic import INKS, describe, read_glass, read_update, recolour, unpack

PANELS = sorted(path.stem for path in (ROOT / "panels").glob("*.panel"))
VENDOR_FACTS = json.loads(recordings.VENDOR_FACTS.read_text())
DATASHEET_PANELS = {"winstar-waa0213a2", "dke-depg0213bn", "waveshare-2in13-v1", "waveshare-2in13d",
                    "waveshare-1in54b-v1"}
RECORDED = json.loads(KEPT_REGISTERS.read_text())


def one_of_each_kind(*settings):
    """Panels that agree in these settings differ only in values, so the smallest stands for all."""
    kinds = {}
    for panel in sorted(PANELS, key=lambda name: -area_of(name)):
        kinds[tuple(tuple(inherited(panel, setting)) for setting in settings)] = panel
    return sorted(kinds.values())


def inherited(name, setting):
    """Its values in the file and its ancestors, the nearest first."""
    text = text_of(name)
    parent = re.search(r"^inherit (\S+)", text, re.MULTILINE)
    return re.findall(rf"^{setting} ([^#:\n]*)", text, re.MULTILINE) + (inherited(parent[1], setting) if parent else [])


@functools.cache
def text_of(name):
    places = (ROOT / "panels" / place.format(name) for place in ("{}.panel", "controllers/{}.controller", "glass/{}.glass"))
    return next(path for path in places if path.exists()).read_text()


def area_of(panel):
    width, height = inherited(panel, "size")[0].split("x")
    return int(width) * int(height)


ONE_OF_EACH_CHIP = one_of_each_kind("chip", "burst", "pair")


def assert_room_for_a_cold_panel(about):
    is_colour = len(about["inks"]) > 2 and about["name"] not in DATASHEET_PANELS
    for times in about["mode_details"].values():
        assert times["timeout_ms"] >= max(2.5 * (times["typical_ms"] or 0), 80000 if is_colour else 10000)


class Desk:
    def __init__(self, epdctl, panel):
        self.epdctl, self.panel, self.folder = epdctl, panel, epdctl.home / "desk"
        self.about = epdctl.json("panels", "show", panel)
        self.random = numpy.random.default_rng(zlib.crc32(panel.encode()))

    def run(self, *args):
        """Whatever the command, it must leave the panel at rest."""
        result = self.epdctl.json("-d", f"sim:{self.folder}", "-p", self.panel, *args)
        self.report = report = json.loads((self.folder / "report.json").read_text())
        assert report["violations"] == [] and report["burns"] == 0
        assert not report["high_voltage_on"] and report["reset_high"]
        assert report["asleep"] or self.about["controller"] == "IL0376F"  # which cannot sleep
        return result

    def random_picture(self, mode="full"):
        names = self.about["inks"] if mode in ("full", "fast") else ["black", "white"]
        inks = numpy.array([(grey,) * 3 for grey in (0, 85, 170, 255)] if mode == "gray4"
                           else [INKS[ink] for ink in names], numpy.uint8)
        size = self.about["height"], self.about["width"]
        return inks[self.random.integers(len(inks), size=size)]

    def show(self, pixels, *options):
        Image.fromarray(pixels).save("picture.ppm")
        result = self.run("show", "picture.ppm", *options, *recordings.temperature_for(self.panel))
        assert numpy.array_equal(read_glass(self.folder), pixels)
        return result


def list_panels(epdctl):
    return epdctl.json("panels")["panels"]


def test_every_recorded_driver_has_a_panel_with_names_of_its_own(epdctl):
    panels = list_panels(epdctl)
    assert [panel["name"] for panel in panels] == PANELS
    assert set(PANELS) == VENDOR_FACTS.keys() | RECORDED.keys() | DATASHEET_PANELS
    aliases = [alias.lower() for panel in panels for alias in panel["aliases"]]
    assert len(set(aliases)) == len(aliases)
    assert len({panel["title"] for panel in panels}) == len(panels)
    for panel in panels:
        assert f"source {panel['source']}" in text_of(panel["name"]).splitlines()


def test_no_panel_inherits_from_another_makers_product_or_restates_a_film():
    for panel in PANELS:
        products = [name for name in inherited(panel, "inherit") if name in PANELS]
        assert {name.split("-")[0] for name in products} <= {panel.split("-")[0]}, panel
        assert not inherited(panel, "ink-color"), panel


def test_a_chain_may_have_32_files_and_their_films(epdctl):
    parent = "waveshare-2in13bc"
    for depth in range(len(inherited(parent, "inherit")) + 2, 34):
        (epdctl.home / f"{depth}.panel").write_text(f"format 1\ninherit {parent}\nfilm mine\n")
        parent = f"{depth}.panel"
    film = epdctl.home / "mine.film"
    film.write_text("format 1\ninks black white yellow\n")
    assert epdctl.json("panels", "show", "32.panel")["inks"] == ["black", "white", "yellow"]
    assert "limit of 32 files" in epdctl("panels", "show", "33.panel", code=2).stderr
    film.write_text("format 1\nsize 8x8\n")
    assert "mine.film:2:" in epdctl("panels", "show", "32.panel", code=2).stderr


def test_no_panel_draws_a_warning(epdctl):
    result = epdctl.json("panels", "check")
    assert len(result["panels"]) == len(PANELS) and result["warnings"] == []


@pytest.mark.parametrize("alias", ["epd7in5_V2", "EPD_7in5_V2"])
def test_a_vendors_module_name_selects_its_panel(epdctl, alias):
    assert epdctl.json("panels", "show", alias)["name"] == "waveshare-7in5-v2"


def is_quick(panel):
    return panel in DATASHEET_PANELS or panel in ONE_OF_EACH_CHIP and area_of(panel) <= 800 * 480


@pytest.mark.parametrize("panel", [pytest.param(each, marks=() if is_quick(each) else pytest.mark.slow) for each in PANELS])
def test_every_mode_reaches_the_glass_by_the_vendors_traffic(epdctl, panel):
    desk = Desk(epdctl, panel)
    recorded = {mode: registers for mode, registers in RECORDED.get(panel, {}).items()
                if not departures_of(panel, mode, "no mode")}
    assert panel in DATASHEET_PANELS or set(desk.about["modes"]) == {"full", *recorded}
    assert_room_for_a_cold_panel(desk.about)
    # Large pictures take long to simulate, and "make conformance" tries all their modes.
    for mode in desk.about["modes"] if area_of(panel) <= 400 * 300 or panel in ONE_OF_EACH_CHIP else ["full"]:
        pixels = desk.random_picture(mode)
        result = desk.show(pixels, "--mode", mode, "--trace", "trace.txt", "--sim-fault", "lose-ram")
        assert (result["mode"], result["warnings"]) == (mode, [])
        if mode in recorded:
            sent = read_refreshes((epdctl.home / "trace.txt").read_text())[-1].registers
            assert sent == expected(panel, mode, "register", recorded[mode]), mode
        elif mode == "full" and panel in VENDOR_FACTS:
            if desk.about["inks"] == ["black", "white", "yellow"]:
                pixels = recolour(pixels, "yellow", "red")
            sent = describe(read_update(epdctl.home / "trace.txt"), pixels)
            assert sent == expected_facts(panel, VENDOR_FACTS[panel]) and desk.report["refreshes"] == 1


@pytest.mark.parametrize("panel", ONE_OF_EACH_CHIP)
@pytest.mark.sweep(6)
def test_pictures_reach_the_glass_on_three_wires(epdctl, panel):
    desk = Desk(epdctl, panel)
    desk.show(desk.random_picture(), "--wires", 3)


@pytest.mark.parametrize("panel", ["waveshare-2in13-v3", "waveshare-2in9", "gooddisplay-gdew029t5", "gooddisplay-gdey0154d67"])
@pytest.mark.sweep(1)
def test_partial_refreshes_follow_one_another_until_a_full_one_is_due(epdctl, panel):
    desk = Desk(epdctl, panel)
    full_ms = desk.show(desk.random_picture())["refresh_ms"]
    for _ in range(desk.about["full_every"]):
        result = desk.show(desk.random_picture(), "--mode", "partial", "--sim-fault", "lose-ram")
        assert result["mode"] == "partial" and result["refresh_ms"] < full_ms and not result["warnings"]
    assert desk.show(desk.random_picture(), "--mode", "partial")["mode"] == "full"


@pytest.mark.parametrize("panel", sorted(set(one_of_each_kind("chip", "can", "cannot", "pair")) - DATASHEET_PANELS))
@pytest.mark.sweep(8)
def test_claimed_reads_work(epdctl, panel):
    desk = Desk(epdctl, panel)
    can = set(desk.about["can"])
    if "status" in can:
        assert desk.run("status", "--sim-fault", "low-supply")["supply_low"]
    else:
        epdctl("-d", "sim", "-p", panel, "status", code=5)
    if "temp" in can and desk.about["controller"] != "IL0376F":  # whose sensor starts at 0 C
        assert desk.run("temp", "--sim-fault", "temperature=-7")["celsius"] == -7
    if "force-temp" in can:
        done = epdctl("-d", "sim", "-p", panel, "--trace", "trace.txt", "clear", "--temp", 17,
                      code=None)
        if "waveform from the host" not in done.stderr:
            assert re.search("^cmd (1a 11( 00)?|e5 11) *(#|$)", (epdctl.home / "trace.txt").read_text(), re.MULTILINE)
    if "otp-read" in can:
        otp = desk.run("otp", "read")
        assert otp.get("has_waveform") or b"SIM1".hex().startswith(otp["waveform_version"])
    if "vcom-read" in can:
        assert desk.run("vcom", "get", "--from", "chip")["volts"] < 0
    if "vcom-measure" in can:
        assert desk.run("vcom", "measure", "--sim-fault", "vcom=-1.8")["volts"] == -1.8
    if "lut-read" in can:
        assert desk.run("lut", "dump", "--from", "chip")["source"] == "chip"
    if "ram-read" in can:
        assert desk.run("test")["verdict"] == "pass"
        assert epdctl.json("-d", "sim", "-p", panel, "--sim-fault", "bad-ram", "test",
                           code=1)["verdict"] == "fail"


@pytest.mark.parametrize("line", ["film yellow", "inks black white yellow"])
@pytest.mark.parametrize("panel", [panel for panel in PANELS if panel.endswith("bc")])
@pytest.mark.sweep(3)
def test_the_yellow_variant_needs_one_line(epdctl, panel, line):
    descriptor = f"format 1\ninherit {panel}\n{line}\n"
    (epdctl.home / "yellow.panel").write_text(descriptor)
    desk = Desk(epdctl, "yellow.panel")
    desk.show(desk.random_picture())


def test_the_six_inks_of_spectra_skip_code_4(epdctl):
    inks = [INKS[ink] for ink in ("black", "white", "yellow", "red", "blue", "green")]
    swatches = numpy.array(inks, numpy.uint8).repeat(80, axis=0)[:, None].repeat(800, axis=1)
    Desk(epdctl, "waveshare-7in3e").show(swatches, "--trace", "trace.txt")
    codes, _ = unpack(read_update(epdctl.home / "trace.txt").planes["10"], 800, 480)
    assert [set(band.flat) for band in numpy.split(codes, 6)] == [{0}, {1}, {2}, {3}, {5}, {6}]


def test_a_large_frame_goes_out_at_nine_tenths_of_the_clock(epdctl):
    desk = Desk(epdctl, "waveshare-7in5-v2")
    desk.show(desk.random_picture())
    reset_us, wire_us = 22000, 2 * 800 * 480 / 10
    assert wire_us / (desk.report["elapsed_us"] - desk.report["busy_us"] - reset_us) >= 0.9
