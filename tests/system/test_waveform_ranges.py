"""A descriptor's waveforms by temperature. The tables are for the tests, and drive no real glass."""
from pathlib import Path

import pytest

from sim import UC8151, WINSTAR, Sim, commands_in


def section(span, frames, mode="full", extra=""):
    rows = "".join(f"{name} [+:{frames} -:{frames}]\n" for name in ("LUTC", "LUTWW", "LUTBW", "LUTWB", "LUTBB"))
    return f"[waveform {mode} {span}]\n{rows}{extra}"


def describe(*sections, parent=UC8151, name="x.panel"):
    Path(name).write_text(f"format 1\ninherit {parent}\n" + "".join(sections))
    return name


THREE = section("10..30", 40), section("-5 to 10 C", 60, extra="vcom -1.5V\n"), section("30..45", 20)


def frames_sent(sim, *args, **options):
    result = sim("clear", *args, "--trace", "trace", **options)
    return [command[2] for command in commands_in("trace") if command[0] == 0x24][-1], result


@pytest.mark.parametrize("celsius, frames, is_outside", [(-20, 60, True), (-5, 60, False), (10, 60, False),
                                                         (10.5, 40, False), (45, 20, False), (46, 20, True)])
def test_temp_chooses_the_waveform(epdctl, celsius, frames, is_outside):
    sent, result = frames_sent(Sim(epdctl, describe(*THREE)), "--temp", celsius)
    assert sent == frames and ("outside the descriptor's waveforms" in str(result["warnings"])) == is_outside
    assert (b"\x82\x1c" in commands_in("trace")) == (frames == 60)
    dumped = epdctl.json("-p", "x.panel", "lut", "dump", "--temp", celsius)
    assert (dumped["frames"], dumped["source"], dumped["raw"]["30"]) == (2 * frames, "descriptor", "3a")


def test_the_sensor_chooses_the_waveform(epdctl):
    sim = Sim(epdctl, describe(*THREE))
    sent, result = frames_sent(sim, faults="temperature=3")
    assert (sent, result["waveform_celsius"], result["celsius"], result["warnings"]) == (60, [-5, 10], 3, [])
    assert frames_sent(sim, faults="temperature=35")[0] == 20


def test_without_a_temperature_a_room_is_assumed_and_said(epdctl):
    for sim, faults in (Sim(epdctl, describe(*THREE)), "sda-unwired"), (Sim(epdctl, describe("cannot temp\n", *THREE, name="y.panel")), None):
        sent, result = frames_sent(sim, faults=faults)
        assert sent == 40 and "the one for 25 C; give it with --temp" in str(result["warnings"])


def test_a_dump_can_be_pasted_in_and_lut_still_wins(epdctl):
    chip = Sim(epdctl)
    cold, warm = (chip("lut", "dump", "--temp", celsius, "-o", name)["raw"]["32"]
                  for celsius, name in ((5, "cold.lut"), (25, "warm.phases")))
    sim = Sim(epdctl, describe("[waveform full 0..10]\n", Path("cold.lut").read_text(), "[waveform full 10..40]\n",
                               Path("warm.phases").read_text(), parent=WINSTAR), folder="other")
    for args, table in (["--temp", 5], cold), ([], warm), (["--lut", "cold.lut"], cold):
        sim("show", chip.picture(), *args, "--trace", "trace")
        assert bytes.fromhex("32" + table) in commands_in("trace") and sim.shows(chip.picture())
    swept = epdctl.json("-p", "x.panel", "lut", "dump", "--sweep", "-1..41")["ranges"]
    assert [(one["to_celsius"], one["found"]) for one in swept] == [(-1, False), (10, True), (40, True), (41, False)]


def test_a_chip_that_cannot_be_told_a_temperature_has_ranges_too(epdctl):
    tables = {mode: epdctl("-p", "waveshare-2in13-v1", "lut", "dump", "--mode", mode, "--format", "phases").stdout
              for mode in ("full", "partial")}
    sim = Sim(epdctl, describe(f"[waveform full 0..20]\n{tables['full']}[waveform full 20..40]\n{tables['partial']}",
                               parent="waveshare-2in13-v1"))
    for celsius, start in (5, "32 22 55 aa"), (30, "32 18 00 00"):
        assert sim("clear", "--temp", celsius, "--trace", "trace")["warnings"] == []
        assert [command[:4].hex(" ") for command in commands_in("trace") if command[0] == 0x32] == [start]


def test_a_full_refresh_that_steps_in_ignores_the_partial_ranges(epdctl):
    sim = Sim(epdctl, describe(section("0..20", 9, "partial"), section("20..40", 7, "partial")))
    assert frames_sent(sim, "--mode", "partial", "--temp", 5)[1]["mode"] == "full"
    assert frames_sent(sim, "--mode", "partial", "--temp", 5)[0] == 9


def test_a_child_replaces_all_of_a_modes_ranges(epdctl):
    describe(*THREE, name="parent.panel")
    for sections, frames in ([], 120), ([section("20..50", 11)], 22):
        child = describe(*sections, parent="./parent.panel")
        assert epdctl.json("-p", child, "lut", "dump", "--temp", 0)["frames"] == frames


@pytest.mark.parametrize("sections, words", [
    ([section("0..10", 1), section("11..20", 1)], "x.panel:9: there is a gap from 10 to 11 C between this range and that on line 3"),
    ([section("0..10", 1), section("5..20", 1)], "x.panel:9: this range overlaps that on line 3 from 5 to 10 C"),
    ([section("0..10", 1), section("0..10", 1)], "x.panel:9: this range overlaps"),
    ([section("5..5", 1)], "x.panel:3: this range is empty"),
    ([section("cold", 1)], "as in [waveform full 0..10]"),
    ([section("0..10", 1, "fast")], "no [mode fast]"),
    (["[waveform full 0..10]\n"], "x.panel:3: this section lacks the table of command 20"),
    ([section("0..10", 300)], "x.panel:4: LUTC, group 0"),
    ([section(f"{low}..{low + 1}", 1) for low in range(33)], "at most 32 ranges"),
], ids=range(9))
def test_unsound_ranges_are_refused(epdctl, sections, words):
    assert words in epdctl("panels", "check", describe(*sections), code=2).stderr


def test_a_range_needs_voltages_and_may_not_outlast_the_timeout(epdctl):
    message = epdctl("panels", "check", describe(section("0..10", 1), parent="waveshare-2in9d"), code=2).stderr
    assert "sets command 82" in message
    long = describe(section("0..10", 255).replace("255]", "255]x9"), section("10..40", 1))
    assert "x.panel:3" in epdctl.json("panels", "check", long)["warnings"][0]
    assert "x.panel:3" in Sim(epdctl, long).error("clear", code=6)
