"""reg dump, vcom sweep and the grays pattern."""
import signal
from pathlib import Path

import numpy as np
import pytest
from sim import DKE, IL0376F, IL3895, RED, UC8151, WINSTAR, Sim, Terminal, assert_at_rest, commands_in

NEXT, KEEP = "q to quit: ", "Enter for none: "


def opcodes(entries):
    return " ".join(entry["opcode"] for entry in entries)


def opcodes_in(trace, verb):
    return {line.split()[1] for line in Path(trace).read_text().splitlines() if line.startswith(verb)}


def vcoms_in(trace, opcode=0x2C):
    return [command[1] for command in commands_in(trace) if command[0] == opcode]


@pytest.mark.parametrize("panel, read, skipped, sent", [
    (WINSTAR, "1b 2d 2e 2f 33 35", "27", {"12", "10"}),
    (UC8151, "70 71 81", "11 40 43 44 51 a2", {"07"}),
    (IL0376F, "71", "40 51 70 81", {"07"}),
])
def test_a_dump_sends_only_a_reset_harmless_reads_and_sleep(epdctl, panel, read, skipped, sent):
    result = Sim(epdctl, panel)("reg", "dump", "--trace", "t.txt")
    assert (opcodes(result["registers"]), opcodes(result["skipped"])) == (read, skipped)
    assert opcodes_in("t.txt", "read") == set(read.split())
    assert opcodes_in("t.txt", "cmd") <= sent


@pytest.mark.parametrize("wires", [3, 4])
def test_a_dump_decodes_the_reset_values_of_the_datasheet(epdctl, wires):
    sim = Sim(epdctl, WINSTAR, "--wires", wires)
    registers = {entry["name"]: entry for entry in sim("reg", "dump")["registers"]}
    assert registers["temperature"]["bytes"] == "7ff0"
    assert registers["status"]["fields"]["chip-id"] == 1
    assert registers["options"]["bytes"] == sim("reg", "read", "options")["bytes"]


def test_a_dump_after_init_reads_what_needs_the_booster(epdctl):
    assert opcodes(Sim(epdctl, IL0376F)("reg", "dump", "--init")["registers"]) == "70 71 81"


def test_a_descriptor_cannot_talk_a_dump_into_a_harmful_read(epdctl):
    Path("mine.panel").write_text(f"format 1\ninherit {UC8151}\nregister 11 data-stop read 1 Flag\n"
                                  "register a2 read-otp read 4 OTP\nregister a0 program-mode read 1 Mode\n"
                                  "register 12 display-refresh read 1 Go\n")
    Sim(epdctl, "./mine.panel")("reg", "dump", "--trace", "t.txt")
    assert opcodes_in("t.txt", "read") == {"70", "71", "81"}


def test_a_dump_that_cannot_be_trusted_reports_no_register(epdctl):
    assert "registers" not in Sim(epdctl, WINSTAR)("reg", "dump", faults="flip-bits=200", code=4)
    mute = Sim(epdctl, IL3895, folder="mute")
    assert "TOUT1" in mute.error("reg", "dump", code=5) and mute.is_untouched()


# The codes are those of the datasheets' tables.
@pytest.mark.parametrize("panel, opcode, words, codes", [
    (WINSTAR, 0x2C, ["-1..-1.25"], [0x28, 0x2C, 0x30, 0x32]),
    (WINSTAR, 0x2C, ["-2", "..", "-1", "V", "--step", "500mV"], [0x50, 0x3C, 0x28]),
    (DKE, 0x2C, ["1,5..1,5"], [0x3C]),
    (UC8151, 0x82, ["\u22120.1..\u22120.3"], [0x00, 0x02, 0x04]),
])
def test_a_sweep_refreshes_once_at_each_value_and_keeps_none(epdctl, panel, opcode, words, codes):
    sim = Sim(epdctl, panel)
    result = sim("vcom", "sweep", *words, "--trace", "t.txt")
    assert [value["code"] for value in result["values"]] == codes
    assert list(dict.fromkeys(vcoms_in("t.txt", opcode))) == codes
    assert result["simulation"]["refreshes"] == len(codes)
    assert sim("vcom", "get")["source"] != "calibration"


def test_the_pattern_shows_the_value_and_swaps_its_fields(epdctl):
    sim = Sim(epdctl, WINSTAR)
    pictures = []
    for values in "-1.1..-1.1", "-1.2..-1.2", "-1.1..-1.2":
        sim("vcom", "sweep", values)
        pictures.append(sim.glass()[:, :, 0])
    other_value, first, second = pictures
    assert (other_value[:50] != first[:50]).any() and (other_value[50:] == first[50:]).all()
    assert (second[:50] == first[:50]).all()
    assert (first[55, 5], first[55, -5], second[55, 5], second[55, -5]) == (0, 255, 255, 0)
    assert (first[-2] != first[-1])[:80].all() and (first[-1, 82:-1] != first[-1, 83:]).all()
    colour = Sim(epdctl, IL0376F, folder="colour")
    colour("vcom", "sweep", "-1..-1")
    assert tuple(colour.glass()[-1, -1]) == RED


@pytest.mark.parametrize("words, code, hint", [
    (["-1.5"], 2, "LOW .. HIGH"), (["-1..-3.5"], 2, "-0.2 to -3 V"), (["-1..-2", "--step", "0"], 2, "--step"),
    (["-1..-2", "--mode", "gray4", "-p", IL3895], 5, "gray4"), (["-1..-2", "-p", "waveshare-7in3f"], 5, "VCOM scale"),
])
def test_a_bad_sweep_is_refused_before_the_panel_is_touched(epdctl, words, code, hint):
    sim = Sim(epdctl)
    assert hint in sim.error("vcom", "sweep", *words, code=code) and sim.is_untouched()


def test_a_failing_sweep_stops_and_powers_down(epdctl):
    result = Sim(epdctl, UC8151)("vcom", "sweep", "-1..-2", faults="busy-hangs", code=4)
    assert "values" not in result and not result["simulation"]["high_voltage_on"]


def test_on_a_terminal_k_keeps_the_value_on_the_glass_for_that_unit(epdctl):
    sim = Sim(epdctl)
    terminal = Terminal(sim, "vcom", "sweep", "-1..-2", "--serial", "A1", "--trace", "t.txt")
    for answer in "b", "", "", "what", "b", "K":
        terminal.expect(NEXT).type(answer + "\n")
    assert terminal.finish() == 0
    assert vcoms_in("t.txt") == [0x28, 0x2C, 0x30, 0x2C]
    assert not opcodes_in("t.txt", "cmd") & {"08", "2a", "30", "36", "39"}
    kept = sim("vcom", "get", "--serial", "A1")
    assert (kept["volts"], kept["source"]) == (-1.1, "calibration")
    assert sim("vcom", "get")["source"] != "calibration"


def test_a_timed_sweep_asks_at_its_end_for_a_value_within_it(epdctl):
    sim = Sim(epdctl)
    terminal = Terminal(sim, "vcom", "sweep", "-1..-1.2", "--interval", "1")
    terminal.expect(KEEP).type("3\n").expect("not a value from -1 to -1.2 V").expect(KEEP).type("1,1 V\n")
    assert terminal.finish() == 0
    assert sim("vcom", "get", "--from", "calibration")["volts"] == -1.1


@pytest.mark.parametrize("keys, code", [("q\n", 0), ("\x04", 0), ("\n\n\n", 0), (None, 128 + signal.SIGINT)])
def test_every_other_way_out_keeps_nothing_and_leaves_the_panel_at_rest(epdctl, keys, code):
    sim = Sim(epdctl)
    terminal = Terminal(sim, "vcom", "sweep", "-1..-1.1").expect(NEXT)
    if keys:
        terminal.type(keys)
    else:
        terminal.process.send_signal(signal.SIGINT)
    assert terminal.finish() == code
    assert_at_rest(sim.report())
    sim("vcom", "get", "--from", "calibration", code=2)


@pytest.mark.parametrize("mode, solids", [("full", [0, 255]), ("gray4", [0, 85, 170, 255])])
def test_grays_has_each_solid_grey_beside_an_even_ramp(epdctl, mode, solids):
    sim = Sim(epdctl, WINSTAR)
    sim("pattern", "grays", "--mode", mode)
    glass = sim.glass()[:, :, 0]
    assert list(dict.fromkeys(glass[:, :61].flat)) == solids
    steps = [glass[step * 250 // 16 + 2:][:12, 64:120].mean() for step in range(16)]
    assert np.allclose(steps, np.linspace(0, 255, 16), atol=16) and (np.diff(steps) > 0).all()
