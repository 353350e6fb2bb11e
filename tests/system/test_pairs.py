"""Panels with two controllers: their chip selects, their halves, and the way out of a command."""
import json
from pathlib import Path

import numpy
import pytest
from PIL import Image

from recordings import read_events, read_refreshes
from traffic import INKS, read_glass

ON_TWO_SELECTS = "waveshare-10in85"
BLACK_AND_WHITE = ("black", "white")
C1 = 1 << 9


def on_desk(panel):
    return "-p", panel, "-d", "sim:desk"


def read_desk(name):
    return json.loads(Path("desk", name).read_text())


def assert_at_rest():
    report = read_desk("report.json")
    assert (report["violations"], report["asleep"], report["high_voltage_on"]) == ([], True, False)


def describe(parent, *lines):
    Path("own.panel").write_text("\n".join(("format 1", f"inherit {parent}", *lines, "")))
    return "own.panel"


def save_picture(width, height, inks=BLACK_AND_WHITE, seed=1):
    colours = numpy.array([INKS[ink] for ink in inks], numpy.uint8)
    pixels = colours[numpy.random.default_rng(seed).integers(len(inks), size=(height, width))]
    Image.fromarray(pixels).save("picture.ppm")
    return pixels


def run(epdctl, panel, script, *options, code=0):
    Path("script.txt").write_text(script)
    return epdctl(*on_desk(panel), "run", "script.txt", *options, code=code)


def read_pulses(path):
    """For each chip select in a VCD, the bytes under each of its pulses."""
    head, changes = Path(path).read_text().split("$enddefinitions $end")
    names = {line.split()[3]: line.split()[4] for line in head.splitlines() if line.startswith("$var")}
    levels, pulses = {}, {name: [] for name in names.values() if name.startswith("CS")}
    for change in changes.split():
        if change[0] == "#":
            continue
        name = names[change[1]]
        levels[name] = change[0]
        if name in pulses and change[0] == "0":
            pulses[name].append("")
        for select in pulses:
            if (name, change[0], levels.get(select)) == ("SCK", "1", "0"):
                pulses[select][-1] += levels["SDA"]
    return {name: [f"{int(bits, 2):0{len(bits) // 4}x}" for bits in each] for name, each in pulses.items()}


def commands_by_chip(trace):
    commands, selected = {"0": [], "1": []}, "01"
    for opcode, data in read_events(trace):
        if opcode == "cs":
            selected = data
        else:
            for chip in "01" if opcode == "rst" else selected:
                commands[chip].append(opcode)
    return commands


def test_both_chips_listen_at_first_and_after_a_reset(epdctl):
    run(epdctl, ON_TWO_SELECTS, "cmd 60\ncs 0\ncmd 61\ncs 1\ncmd 62\ndo reset\ncmd 50\n", "--trace", "pins.vcd")
    assert read_pulses("pins.vcd") == {"CS": ["60", "61", "50", "07", "a5"], "CS2": ["60", "62", "50", "07", "a5"]}


def test_the_large_spectra_gets_a_command_and_its_data_under_one_pulse(epdctl):
    run(epdctl, describe("waveshare-13in3e", "size 1200x2"), "cs 1\ncmd 60 03 03\n", "--trace", "pins.vcd")
    assert read_pulses("pins.vcd") == {"CS": ["07a5"], "CS2": ["600303", "07a5"]}


def test_the_simulated_spectra_takes_no_data_in_a_pulse_of_its_own(epdctl):
    run(epdctl, describe("waveshare-13in3e", "size 1200x2", "burst write"), "do reset\n")
    assert not read_desk("report.json")["asleep"]


@pytest.mark.parametrize("panel", ["waveshare-2in13-v4", "waveshare-5in79"])
def test_a_panel_with_one_select_leaves_the_pin_of_the_second_alone(epdctl, panel):
    run(epdctl, panel, "do reset\ncs 0\n", "--trace", "pins.vcd")
    assert list(read_pulses("pins.vcd")) == ["CS"]
    assert not read_desk("bench.state")["pin_outputs"] & C1


@pytest.mark.parametrize("step", ["cs 1", "cs both"])
def test_a_second_select_is_refused_before_anything_is_sent(epdctl, step):
    message = run(epdctl, "waveshare-2in13-v4", f"do reset\n{step}\n", code=2).stderr
    assert "script.txt:2" in message and "only one chip select" in message
    assert not Path("desk").exists()


@pytest.mark.parametrize("pins, pin", [("cs2=C1", 9), ("cs2=C4", 12), ("cs2=D7", 7)])
def test_the_second_select_can_be_on_any_free_pin(epdctl, pins, pin):
    run(epdctl, ON_TWO_SELECTS, "do reset\n", "--pins", pins)
    assert_at_rest()
    bench = read_desk("bench.state")
    assert bench["pin_outputs"] >> 7 == (1 | 1 << pin - 7) and bench["pin_levels"] >> pin & 1


@pytest.mark.parametrize("pins", ["cs2=none", "pwr=C1"])
def test_a_pair_without_a_pin_for_its_second_select_names_the_remedy(epdctl, pins):
    assert "--pins cs2=" in run(epdctl, ON_TWO_SELECTS, "do reset\n", "--pins", pins, code=2).stderr


@pytest.mark.parametrize("panel, ending", [
    (ON_TWO_SELECTS, "cs 1"),
    (ON_TWO_SELECTS, "cs 0\ncmd power-off\nwait idle"),
    (ON_TWO_SELECTS, "cs 0\ncmd power-off\nwait idle\ncmd deep-sleep a5"),
    (ON_TWO_SELECTS, "cmd power-off\nwait idle\ncs 1\ncmd deep-sleep a5"),
    ("waveshare-5in79g", "cmd choose-chip 02"),
    ("waveshare-5in79g", "cmd choose-chip 02\ncmd power-off 00\ndelay 100ms"),
    ("waveshare-5in79g", "cmd power-off 00\nwait idle\ncmd choose-chip 01\ncmd deep-sleep a5"),
    ("waveshare-5in79g", "cmd power-off 00\nwait idle\ncmd choose-chip 02\ncmd deep-sleep a5"),
])
def test_both_chips_come_to_rest_wherever_a_script_ends(epdctl, panel, ending):
    run(epdctl, panel, f"do reset\ndo init\ndo power-on\n{ending}\n")
    assert_at_rest()


@pytest.mark.parametrize("panel, count, needs_cs2", [(ON_TWO_SELECTS, 2, True), ("waveshare-5in79", 2, False),
                                                     ("waveshare-4in2", 1, False)])
def test_panels_show_tells_of_the_second_controller(epdctl, panel, count, needs_cs2):
    about, text = epdctl.json("panels", "show", panel), epdctl("panels", "show", panel).stdout
    assert (about["controller_count"], about["needs_cs2"]) == (count, needs_cs2)
    assert ("two of them" in text, "cs2=" in text) == (count == 2, needs_cs2)


def test_the_blind_power_off_reaches_both_chips(epdctl):
    script = "do hard-reset\ncmd power-on\ndelay 200ms\ncs 0\ncmd 60 31\nwait idle 1s\n"
    run(epdctl, ON_TWO_SELECTS, script, "--sim-fault", "busy-low", "--trace", "trace.txt", code=4)
    commands = commands_by_chip(Path("trace.txt").read_text())
    assert commands["0"][-3:] == commands["1"][-3:] == ["02", "rst", "07"]
    assert_at_rest()


def test_only_the_first_chip_is_read_while_both_are_selected(epdctl):
    panel = describe("waveshare-7in5-v2", "pair cs2")
    run(epdctl, panel, "do reset\nread 71 1\ncs 1\nread 71 1\n", "--trace", "pins.vcd")
    assert [pulses.count("71") for pulses in read_pulses("pins.vcd").values()] == [1, 1]
    assert_at_rest()


def test_a_partial_refresh_gives_each_chip_its_half_of_both_pictures(epdctl):
    old = save_picture(1360, 480)
    epdctl(*on_desk(ON_TWO_SELECTS), "show", "picture.ppm", "--trace", "first.txt")
    new = save_picture(1360, 480, seed=2)
    epdctl(*on_desk(ON_TWO_SELECTS), "show", "picture.ppm", "--mode", "partial", "--trace", "trace.txt")
    assert read_refreshes(Path("trace.txt").read_text())[-1].planes == {
        f"{chip}:{opcode}": numpy.packbits(half).tobytes() for opcode, pixels in (("10", old), ("13", new))
        for chip, half in enumerate(numpy.hsplit(pixels[:, :, 0], 2))}

    for trace in "first.txt", "trace.txt":
        epdctl("-p", ON_TWO_SELECTS, "-d", "sim:replay", "run", trace)
    assert numpy.array_equal(read_glass(epdctl.home / "replay"), new)


def test_each_half_keeps_its_picture_from_run_to_run(epdctl):
    for seed, mode in enumerate(("full", "partial")):
        pixels = save_picture(792, 272, seed=seed)
        assert epdctl.json(*on_desk("waveshare-5in79"), "show", "picture.ppm", "--mode", mode)["mode"] == mode
        assert numpy.array_equal(read_glass(epdctl.home / "desk"), pixels)
        assert_at_rest()


@pytest.mark.parametrize("panel, inks, line", [
    ("waveshare-5in79", BLACK_AND_WHITE, "pair opcode+80"),
    ("waveshare-5in79", BLACK_AND_WHITE, "glass-flip x y"),
    ("waveshare-5in79g", ("black", "white", "yellow", "red"), "glass-rows straight"),
])
def test_other_bonding_gives_the_simulator_another_picture(epdctl, panel, inks, line):
    pixels = save_picture(792, 272, inks)
    epdctl(*on_desk(describe(panel, line)), "show", "picture.ppm")
    expected = {"pair opcode+80": numpy.hstack((pixels[:, :396], pixels[:, :395:-1])),
                "glass-flip x y": pixels[:, ::-1],
                "glass-rows straight": numpy.stack((pixels[:136], pixels[:135:-1]), 1).reshape(pixels.shape)[::-1]}
    assert numpy.array_equal(read_glass(epdctl.home / "desk"), expected[line])


@pytest.mark.parametrize("opcode", ["2a", "aa"])
def test_a_burn_needs_consent_under_either_chips_opcode(epdctl, opcode):
    assert "burn" in run(epdctl, "waveshare-5in79", f"do reset\ncmd {opcode}\n", code=6).stderr


@pytest.mark.parametrize("line, message", [("pair spi", "cs2, opcode+80 or command-a2"),
                                           ("pair cs2 upside-down", "upside-down"),
                                           ("glass-rows bent", "straight, folded or doubled"),
                                           ("pair none", "only one chip select")])
def test_a_wrong_pair_is_explained(epdctl, line, message):
    assert message in epdctl("panels", "check", describe(ON_TWO_SELECTS, line), code=2).stderr


def test_a_glass_that_cannot_be_halved_draws_a_warning(epdctl):
    assert "cannot be split" in epdctl("panels", "check", describe("waveshare-5in79", "size 791x272")).stderr


@pytest.mark.parametrize("command", ["status", "otp read", "vcom get"])
def test_a_read_says_once_that_it_covers_one_controller(epdctl, command):
    warnings = epdctl.json(*on_desk("waveshare-5in79"), *command.split())["warnings"]
    assert len(warnings) == 1 and "only the first is read" in warnings[0]
