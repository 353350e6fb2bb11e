"""Holds the catalogue and the simulator against captures of the vendor's drivers.

Run as a program, with the data folder as its argument, it prints a new vendor_facts.json.
"""
import json
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy
import pytest
from PIL import Image

from departures import departures_of, expected_facts
from recordings import VENDOR_FACTS, list_recordings
from replay import check_replay, pixels_of
from traffic import describe, read_glass, read_pixels, read_update


def list_captures(data):
    return list(list_recordings(data, ["captures"]))


def facts_of(capture):
    return describe(read_update(capture.file("bus.txt")), read_pixels(capture.picture))


@pytest.fixture
def check_all(reference_data, capfd):
    """Runs a check on every capture, and prints how many passed."""
    def run(check, claim):
        def attempt(capture):
            try:
                return check(capture)
            except AssertionError as failure:
                return f"{capture.name}: {failure}"

        captures = list_captures(reference_data)
        with ThreadPoolExecutor(2) as pool:
            failures = [failure for failure in pool.map(attempt, captures) if failure]
        with capfd.disabled():
            print(f"\n{len(captures) - len(failures)} of {len(captures)} captures {claim}",
                  file=sys.stderr)
        assert captures
        assert not failures, "\n".join(failures)
    return run


def test_show_sends_what_the_vendor_sends(epdctl, check_all):
    def check(capture):
        panel = capture.name
        picture, trace = epdctl.home / f"{panel}.png", epdctl.home / f"{panel}.txt"
        Image.fromarray(pixels_of(epdctl, capture, capture.picture)).save(picture)
        epdctl("-d", "sim", "-p", panel, "--trace", trace, "show", picture)
        ours, vendor = read_update(trace), read_update(capture.file("bus.txt"))

        facts = describe(ours, read_pixels(capture.picture))
        for part, expected in expected_facts(panel, facts_of(capture)).items():
            assert facts[part] == expected, part
        excused = {each.key for each in departures_of(panel, "full", "plane")}
        differing = {opcode for opcode, plane in vendor.planes.items()
                     if plane != ours.planes[opcode]}
        assert differing == excused

    check_all(check, "conform")


def test_captures_replay_to_their_pictures(epdctl, check_all):
    check_all(lambda capture: check_replay(epdctl, capture), "replay to their pictures")


@pytest.mark.parametrize("panel", ["winstar-waa0213a2", "dke-depg0213bn"])
def test_the_2in13_v4_capture_drives_the_datasheet_panels(epdctl, reference_data, panel):
    capture = reference_data / "captures" / "waveshare-2in13-v4"
    epdctl("-d", "sim:desk", "-p", panel, "run", capture / "bus.txt")
    assert numpy.array_equal(read_glass(epdctl.home / "desk"), read_pixels(capture / "picture.png"))


def test_the_kept_facts_are_those_of_the_captures(reference_data):
    derived = {capture.name: facts_of(capture) for capture in list_captures(reference_data)}
    assert json.loads(VENDOR_FACTS.read_text()) == derived
    assert "not this picture" not in json.dumps(derived)


def format_facts(capture):
    lines = (f'  "{part}": {json.dumps(value)}' for part, value in facts_of(capture).items())
    return f'"{capture.name}": {{\n' + ",\n".join(lines) + "\n}"


if __name__ == "__main__":
    print("{\n" + ",\n".join(map(format_facts, list_captures(Path(sys.argv[1])))) + "\n}")
