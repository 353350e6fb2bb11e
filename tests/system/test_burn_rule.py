"""Holds every descriptor to "Which panels may burn" in docs/bring-up.md, and to the table above it."""
import re

import pytest
from conftest import ROOT

WORDS = {"VCOM": "vcom-program", "user ID": "user-id", "waveforms": "waveform-program", "whole OTP": "otp-program"}
# What shows in a descriptor's source line that the source names the chip.
NAMES_THE_CHIP = "GxEPD2|specification|Adafruit's|class inky_ssd"
# The sources give each of these more than one kind of chip.
SEVERAL_CHIPS = {"waveshare-2in13-v2", "waveshare-1in54b-v2", "gooddisplay-gdeh0154z90", "adafruit-2in13-mono-ssd1675",
                 "adafruit-2in13-mono-ssd1675b", "adafruit-2in13-mono-ssd1680", "adafruit-2in13-mono-ssd1680-legacy"}


def documented_burns():
    section = (ROOT / "docs/bring-up.md").read_text().split("## What each controller can do")[1].split("\n#")[0]
    rows = [line.strip("| ").split(" | ") for line in section.splitlines() if line.startswith("| ")][1:]
    return {chip: {burn for word, burn in WORDS.items() if word in row[-1] and "unverified" not in row[-1]}
            for row in rows for chip in row[0].split(", ")}


def same_glass(panel):
    return re.findall(r"^see-also (\S+) the same glass", (ROOT / f"panels/{panel['name']}.panel").read_text(), re.M)


def is_certain(panel, catalogue):
    if panel["controller_count"] > 1 or panel["name"] in SEVERAL_CHIPS:
        return False
    if panel["family"] == "ssd16xx":
        return bool(re.search(NAMES_THE_CHIP, panel["source"]))
    own_sources = [catalogue[name]["source"].split(";")[0] for name in [panel["name"], *same_glass(panel)]]
    return any(re.search(NAMES_THE_CHIP, source) for source in own_sources)


@pytest.mark.slow
def test_each_panel_has_all_the_burns_of_its_chip_or_none(epdctl):
    table = documented_burns()
    catalogue = {panel["name"]: epdctl.json("panels", "show", panel["name"]) for panel in epdctl.json("panels")["panels"]}
    found = {name: set(panel["can"]) & set(WORDS.values()) for name, panel in catalogue.items()}
    assert found == {name: table.get(panel["controller"], set()) if is_certain(panel, catalogue) else set()
                     for name, panel in catalogue.items()}
    assert all(found[name] == found[twin] for name in found for twin in same_glass(catalogue[name]))
