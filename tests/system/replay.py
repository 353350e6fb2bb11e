"""Plays a recording of a proven driver to the simulator."""
import numpy

from departures import departures_of
from traffic import read_glass, read_pixels, recolour


def pixels_of(epdctl, recording, picture):
    """Some recordings use red for a third ink that is yellow."""
    inks = epdctl.json("panels", "show", recording.panel)["inks"]
    return read_pixels(picture) if "red" in inks else recolour(read_pixels(picture), "red", "yellow")


def check_replay(epdctl, recording):
    """Where the driver has a fault, the glass must show that very fault, or mending it must cure it."""
    def known(part):
        return departures_of(recording.name, recording.mode, part)

    def play(text, version):
        desk = epdctl.home / f"{recording.name}-{version}"
        script = desk.with_suffix(".txt")
        script.write_text(text)
        result = epdctl.json("-p", recording.panel, "-d", f"sim:{desk}", "run", script, code=None)
        return result, read_glass(desk)

    expected = pixels_of(epdctl, recording, recording.picture)
    for fault in known("glass"):
        wrong = fault.driver(pixels_of(epdctl, recording, recording.file("picture.png")), expected)
        assert not numpy.array_equal(wrong, expected), fault
        expected = wrong

    text = recording.text
    if known("replay"):
        result, glass = play(text, "recorded")
        assert not (result["ok"] and numpy.array_equal(glass, expected)), "it needs no mending"
    for mend in known("replay"):
        assert mend.driver in text, mend
        text = text.replace(mend.driver, mend.ours.format(folder=recording.folder))

    result, glass = play(text, "mended")
    objections = result["violations"] + ([] if result["ok"] else [result["error"]["message"]])
    words = {each.key for each in known("violation")}
    assert {next((some for some in words if some in each), each) for each in objections} == words
    assert numpy.array_equal(glass, expected), "the glass differs from the picture"
