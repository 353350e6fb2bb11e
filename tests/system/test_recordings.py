"""Holds every mode against a recording of a proven driver, and the simulator against the same."""
import json
import os
from pathlib import Path

import numpy
import pytest
from PIL import Image

from departures import DEPARTURES, departures_of, expected
from recordings import DRIVEN_OTHERWISE, KEPT_REGISTERS, derive_registers, list_recordings, read_refreshes, temperature_for
from replay import check_replay, pixels_of
from traffic import read_glass

DATA = os.environ.get("EPDCTL_TEST_DATA")
RECORDINGS = list(list_recordings(Path(DATA))) if DATA else []


def each_of(recordings):
    return pytest.mark.parametrize("recording", recordings, ids=[f"{each.name}:{each.mode}" for each in recordings])


def is_same_plane(ours, theirs):
    """A driver may blank a RAM before it writes the picture there."""
    shorter, longer = sorted((ours, theirs), key=len)
    return bool(shorter) and len(longer) % len(shorter) == 0 and longer.endswith(shorter)


@each_of([each for each in RECORDINGS if each.name not in DRIVEN_OTHERWISE])
def test_show_sends_what_the_driver_sends(epdctl, reference_data, recording):
    panel, mode = recording.panel, recording.mode
    if departures_of(panel, mode, "no mode"):
        assert mode not in epdctl.json("panels", "show", panel)["modes"]
        return
    show = ["-p", panel, "-d", "sim:desk", "show", *temperature_for(panel)]
    if mode == "partial":
        first = pixels_of(epdctl, recording, recording.file("picture.png"))
        Image.fromarray(first).save("first.ppm")
        epdctl(*show, "first.ppm")
    picture = pixels_of(epdctl, recording, recording.picture)
    Image.fromarray(picture).save("picture.ppm")
    result = epdctl.json(*show, "picture.ppm", "--mode", mode, "--trace", "trace.txt", "--sim-fault", "lose-ram")
    ours, theirs = read_refreshes(Path("trace.txt").read_text())[-1], read_refreshes(recording.text)[0]

    assert ours.registers == expected(panel, mode, "register", theirs.registers)
    # Every run starts from a reset, so a partial refresh also sends the old picture.
    rams = theirs.planes.keys() | (() if mode == "partial" else ours.planes.keys())
    differing = {ram for ram in rams if not is_same_plane(ours.planes.get(ram, b""), theirs.planes.get(ram, b""))}
    assert differing == {each.key for each in departures_of(panel, mode, "plane")}
    assert (result["mode"], result["violations"], result["warnings"]) == (mode, [], [])
    assert numpy.array_equal(read_glass(epdctl.home / "desk"), picture), "the glass differs from the picture"


@each_of(RECORDINGS)
def test_the_recording_replays_to_its_picture(epdctl, reference_data, recording):
    check_replay(epdctl, recording)


def test_the_kept_registers_are_those_of_the_recordings(reference_data):
    assert json.loads(KEPT_REGISTERS.read_text()) == derive_registers(reference_data)


def test_every_departure_names_a_recording_and_a_reason(reference_data):
    used = {each for recording in RECORDINGS + list(list_recordings(reference_data, ["captures"]))
            for part in ("register", "power down", "plane", "replay", "glass", "violation", "no mode")
            for each in departures_of(recording.name, recording.mode, part)}
    assert used == set(DEPARTURES) and all(each.reason for each in DEPARTURES)
