"""status, temp, otp read, vcom, lut and probe. Raw bytes are as the datasheets encode them."""
import subprocess
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import pytest

from sim import DKE, IL0376F, IL3895, PANELS, READABLE, UC8151, WINSTAR, Sim, commands_in

both_wirings = pytest.mark.parametrize("wires", [3, 4])
READS = {"status": READABLE, "temp": READABLE, "vcom measure": READABLE,
         "otp read": [WINSTAR, UC8151], "lut dump": [WINSTAR, UC8151], "vcom get": [WINSTAR],
         "reg read status": READABLE}


@both_wirings
@pytest.mark.parametrize("panel", READABLE)
def test_status_runs_the_detections(epdctl, panel, wires):
    sim = Sim(epdctl, panel, "--wires", wires)
    good = sim("status")
    assert (good["hv_ready"], good["supply_low"], good["busy"]) == (True, False, False)
    assert good["raw"] and good["revision"]
    assert sim("status", faults="low-supply", clean=True)["supply_low"]
    assert not sim("status", faults="no-hv", clean=True)["hv_ready"]


def test_only_the_uc8151d_reports_on_its_glass(epdctl):
    sim = Sim(epdctl, UC8151)
    assert sim("status")["glass_broken"] is False
    assert sim("status", faults="cracked-glass")["glass_broken"]
    assert "glass_broken" not in sim("status", faults="chip=uc8151c")


@both_wirings
@pytest.mark.parametrize("panel, sensor, celsius, raw", [
    (WINSTAR, "internal", 25, "1900"), (DKE, "internal", -25, "e700"), (DKE, "internal", 0, "0000"),
    (DKE, "internal", -0.125, "ffe0"), (DKE, "external", -54.875, "c920"),
    (UC8151, "internal", -25, "e700"), (UC8151, "internal", 0, "0000"),
    (UC8151, "external", -0.125, "ffe0"), (IL0376F, "internal", 35, "0700"),
    (IL0376F, "external", 25.5, "1980")])
def test_temperature_on_each_chips_scale(epdctl, wires, panel, sensor, celsius, raw):
    fault = f"{'temperature' if sensor == 'internal' else 'external-sensor'}={celsius}"
    result = Sim(epdctl, panel, "--wires", wires)("temp", "--sensor", sensor, faults=fault, clean=True)
    assert (result["celsius"], result["bytes"]) == (celsius, raw)


@pytest.mark.parametrize("panel", READABLE)
def test_a_missing_external_sensor_is_no_temperature(epdctl, panel):
    assert "LM75" in Sim(epdctl, panel).error("temp", "--sensor", "external", code=4)


@pytest.mark.parametrize("fault", ["sda-unwired", "sda-high", "sda-low", "no-panel", "flip-bits=2"])
@pytest.mark.parametrize("command", READS)
@pytest.mark.sweep(10)
def test_a_missing_read_path_is_exit_4_and_never_a_value(epdctl, command, fault):
    if command == "reg read status" and fault == "flip-bits=2":
        command = "status"  # A raw read is taken as it comes.
    for panel in READS[command]:
        result = Sim(epdctl, panel)(*command.split(), faults=fault, code=4)
        assert not {"celsius", "volts", "bytes", "raw"} & set(result)
        assert fault != "sda-unwired" or "Join both" in result["error"]["message"]


@pytest.mark.parametrize("panel, command, alternative", [
    (IL3895, "status", "TOUT1"), (IL3895, "temp", "no sensor"), (IL3895, "otp read", "lut dump"),
    (IL3895, "vcom measure", "vcom set"), (IL3895, "vcom program -1.5", "vcom set"),
    (IL3895, "reg read 2f 1", "TOUT1"), (IL3895, "clear --temp 5", "--lut"),
    (IL0376F, "otp read", "no OTP"), (IL0376F, "vcom program -1.5", "vcom set"),
    (IL0376F, "lut dump --from chip", "descriptor"), (UC8151, "vcom program -1.5", "vcom set"),
    (UC8151, "otp user-id 00", "--serial"), (UC8151, "clear --temp 5", "--lut"),
    (WINSTAR, "otp program x", "--lut"), (WINSTAR, "reg read 22", "reg list")])
def test_what_a_controller_cannot_do_is_exit_5_with_the_alternative(epdctl, panel, command, alternative):
    sim = Sim(epdctl, panel)
    assert alternative in sim.error(*command.split(), code=5)
    assert sim.is_untouched()


@pytest.mark.parametrize("panel", READABLE)
def test_show_warns_outside_the_rating_but_never_depends_on_reads(epdctl, panel):
    sim = Sim(epdctl, panel)
    assert "outside its rated" in sim("clear", faults="temperature=55", clean=True)["warnings"][0]
    for fault in "sda-unwired", "flip-bits=2":
        result = sim("show", sim.picture(), faults=fault, clean=True)
        assert result["celsius"] is None and result["warnings"] == [] and sim.shows(sim.picture())


def test_temp_forces_the_waveform(epdctl):
    sim = Sim(epdctl)
    cold = sim("clear", "--temp", "-5", "--trace", "trace")
    sent = commands_in("trace")
    assert b"\x1a\xfb\x00" in sent
    assert not any(command[1] & 0x20 for command in sent if command[0] == 0x22)
    assert cold["refresh_ms"] > 1.3 * sim("clear")["refresh_ms"]


@both_wirings
def test_otp_is_decoded_and_saved_raw(epdctl, wires):
    small = Sim(epdctl, DKE, "--wires", wires)("otp", "read", "-o", "ssd.bin")
    options, user_id = bytes.fromhex(small["raw"]["2d"]), bytes.fromhex(small["raw"]["2e"])
    assert (len(options), len(user_id)) == (11, 10) and Path("ssd.bin").read_bytes() == options + user_id
    assert (small["waveform_version"], small["vcom_volts"]) == (options[7:].hex(), -options[1] / 40)

    large = Sim(epdctl, UC8151, "--wires", wires)("otp", "read", "-o", "uc.bin", "--trace", "trace")
    image = Path("uc.bin").read_bytes()
    assert len(image) == 4096 and image[0] == 0xA5 and large["waveform_version"] == image[1:2].hex()
    assert large["default_booster"] == image[0x0E:0x11].hex()
    assert commands_in("trace").count(b"\xa2") == 2


@both_wirings
@pytest.mark.parametrize("panel, code", [(WINSTAR, 0x44), (UC8151, 0x20), (IL0376F, 0x11)])
def test_vcom_is_measured_on_each_chips_scale(epdctl, panel, code, wires):
    result = Sim(epdctl, panel, "--wires", wires)("vcom", "measure", faults="vcom=-1.7", clean=True)
    assert (result["volts"], result["code"], result["source"]) == (-1.7, code, "measured")


@pytest.mark.parametrize("typed", ["-1.5", "1.5", "-1.50V", "-1500mV", "-1,5", "\u22121.5", "-1.5 V"])
def test_volts_are_accepted_as_people_type_them(epdctl, typed):
    result = Sim(epdctl)("vcom", "set", *typed.split())
    assert (result["volts"], result["code"], result["rounded"]) == (-1.5, 0x3C, False)


@pytest.mark.parametrize("panel, sent, default_source", [
    (WINSTAR, "2c3c", "chip"), (DKE, "2c3c", "chip"), (IL3895, "2c50", "descriptor"),
    (UC8151, "821c", "descriptor"), (IL0376F, "820f", "descriptor")])
def test_a_calibration_is_the_last_word_on_vcom_in_every_mode(epdctl, panel, sent, default_source):
    sim, sent = Sim(epdctl, panel), bytes.fromhex(sent)
    assert sim("vcom", "get")["source"] == default_source
    sim("vcom", "set", "-1.5")
    assert (sim("vcom", "get")["volts"], sim("vcom", "get")["source"]) == (-1.5, "calibration")
    for mode in epdctl.json("panels", "show", panel)["modes"]:
        assert sim("clear", "black", "--mode", mode, "--trace", "trace")["mode"] == mode
        commands = commands_in("trace")
        refresh = max(index for index, command in enumerate(commands)
                      if command == (b"\x20" if sent[0] == 0x2C else b"\x12"))
        last = max(index for index in range(refresh) if commands[index][0] == sent[0])
        assert commands[last] == sent and (sim.glass() == 0).all()
        # A load from OTP would bring its own VCOM.
        assert sent[0] != 0x2C or not any(command[0] == 0x22 and command[1] & 0x10
                                          for command in commands[last:refresh])
    assert sim("vcom", "unset")["removed"] and sim("vcom", "get")["source"] == default_source


def test_a_unit_has_its_own_calibration_and_a_trial_is_not_kept(epdctl):
    sim, serial = Sim(epdctl, UC8151), '../=A<1>&"é"'
    sim("vcom", "set", "-1.0")
    assert Path(sim("vcom", "set", "-2.0", "--serial", serial)["file"]).parent == Path("desk/vcom")
    assert sim("clear", "--serial", serial)["vcom"]["volts"] == -2
    assert sim("clear", "--serial", "another")["vcom"]["volts"] == -1
    assert sim("clear", "--vcom", "-1.2")["vcom"]["volts"] == -1.2
    assert sim("vcom", "get")["volts"] == -1


@pytest.mark.parametrize("content", ["", '{"format": 1}', '{"format": 2, "volts": -1}',
                                     '{"format": 1, "volts": -9}'])
def test_a_damaged_calibration_stops_the_refresh(epdctl, content):
    sim = Sim(epdctl)
    stored = Path(sim("vcom", "set", "-1.0")["file"])
    stored.write_text(content)
    assert stored.name in sim.error("clear", code=2)


@both_wirings
def test_a_sweep_groups_equal_tables(epdctl, wires):
    sim = Sim(epdctl, WINSTAR, "--wires", wires)
    ranges = sim("lut", "dump", "--sweep", "-5..25", "-o", "wave.bin")["ranges"]
    assert (ranges[0]["from_celsius"], ranges[-1]["to_celsius"]) == (-5, 25) and len(ranges) > 2
    for cooler, warmer in zip(ranges, ranges[1:]):
        assert cooler["to_celsius"] + 1 == warmer["from_celsius"] and cooler["raw"] != warmer["raw"]
    for one in ranges:
        single = sim("lut", "dump", "--temp", one["to_celsius"])
        assert (single["source"], single["guess"], len(single["bytes"])) == ("chip", False, 2 * 153)
        assert Path(one["file"]).read_bytes().hex() == single["bytes"]


def test_a_dump_says_where_it_came_from(epdctl):
    def source(panel, *args):
        result = Sim(epdctl, panel)("lut", "dump", *args)
        return result["source"], result["guess"]

    assert source(UC8151) == ("chip", True)
    assert source(UC8151, "--from", "descriptor") == source(IL3895) == ("descriptor", False)
    assert source(DKE, "--mode", "partial") == source(IL0376F) == ("descriptor", False)


@pytest.mark.parametrize("panel", PANELS)
@pytest.mark.sweep(2)
def test_a_dump_is_written_in_four_forms_and_can_be_shown(epdctl, panel):
    sim = Sim(epdctl, panel)
    for name in "a.bin", "a.lut", "1 <&> a.h", "a.svg":
        table = sim("lut", "dump", "-o", name)["bytes"]
    assert epdctl.json("lut", "show", "a.bin")["bytes"] == table == Path("a.bin").read_bytes().hex()
    assert epdctl.json("lut", "show", "a.lut")["bytes"] == table
    subprocess.run(["cc", "-fsyntax-only", "-xc", "1 <&> a.h"], check=True)
    assert panel in "".join(ElementTree.parse("a.svg").getroot().itertext())
    assert sim("show", sim.picture(), "--lut", "a.lut")["warnings"] == [] and sim.shows(sim.picture())


def test_an_edited_table_is_sent_with_a_warning_if_it_is_unbalanced(epdctl):
    sim = Sim(epdctl)
    table = bytearray.fromhex(sim("lut", "dump")["bytes"])
    table[60] += 9  # The length of the first phase.
    Path("edited.bin").write_bytes(table)
    # Nine frames at -15 V and 50 Hz.
    assert "unbalanced by -2.7 V*s in LUT0" in sim("clear", "--lut", "edited.bin", "--trace", "trace")["warnings"][0]
    assert b"\x32" + table in commands_in("trace")
    assert "table made for this panel" in Sim(epdctl, UC8151).error("clear", "--lut", "edited.bin", code=2)


def test_a_long_table_with_an_unknown_frame_rate_is_waited_for(epdctl):
    sim = Sim(epdctl)
    table = bytearray.fromhex(sim("lut", "dump")["bytes"])
    table[73], table[144:150] = 40, b"\x11" * 6  # The second group's repeats, and the frame rates.
    Path("long.bin").write_bytes(table)
    assert sim("clear", "--lut", "long.bin")["refresh_ms"] > 20000


@both_wirings
@pytest.mark.parametrize("panel, family, evidence, other", [
    (WINSTAR, "ssd16xx", "status", IL3895), (IL3895, "ssd16xx", "busy", UC8151),
    (UC8151, "uc81xx", "status", IL0376F), (IL0376F, "uc81xx", "status", UC8151),
    ("waveshare-7in3e", "uc81xx", "busy", IL0376F)])
@pytest.mark.sweep(5)
def test_probe_tells_the_family_without_powering_anything(epdctl, panel, family, evidence, other, wires):
    sim = Sim(epdctl, panel, "--wires", wires)
    sim("sleep")
    result = epdctl.json("-d", "sim:desk", "--wires", wires, "probe", "--trace", "trace")
    assert (result["family"], result["evidence"], result["violations"]) == (family, evidence, [])
    assert panel in result["candidates"] and other not in result["candidates"]
    assert {command[0] for command in commands_in("trace")} <= (
        {0x10, 0x12} if panel == IL3895 else {0x07, 0x10, 0x2C, 0x51})
    assert sim.report()["refreshes"] == 0


def test_probe_prints_a_long_list_only_on_request(epdctl):
    sim = Sim(epdctl)
    names = sim("probe")["candidates"]
    brief, whole = sim.text("probe").stdout, sim.text("probe", "-v").stdout
    assert len(brief.splitlines()) < 24 < len(names) and f"fit: {len(names)}." in brief
    assert set(names) <= set(whole.split())
    assert IL0376F in Sim(epdctl, IL0376F, folder="rare").text("probe").stdout.split()


@pytest.mark.parametrize("panel", [WINSTAR, UC8151])
def test_probe_blames_a_noisy_line_and_no_other_wire(epdctl, panel):
    for one_in in 2, 10, 100, 300:
        result = Sim(epdctl, panel)("probe", faults=f"flip-bits={one_in}", code=4)
        assert result["noisy"] and "shorter wires" in result["error"]["message"]
        assert "faulty" not in (result["busy_wire"], result["reset_wire"]) and not result["swapped"]


@pytest.mark.parametrize("swap", ["dc-cs", "clk-din", "busy-rst"])
@pytest.mark.parametrize("panel, more", [(WINSTAR, ""), (UC8151, ""), (WINSTAR, "sda-unwired"), (IL3895, ""),
                                         ("waveshare-7in3e", "")])
@pytest.mark.sweep(6)
def test_probe_names_two_swapped_wires(epdctl, panel, more, swap):
    result = Sim(epdctl, panel)("probe", faults=f"swap-{swap},{more}", code=4)
    assert result["swapped"] == swap and "are swapped" in result["error"]["message"]
    assert Sim(epdctl, panel)("probe", faults=more, clean=True)["swapped"] is None


def test_probe_names_the_faulty_wire(epdctl):
    sim = Sim(epdctl)
    assert sim("probe", faults="sda-unwired")["read_wire"] == "faulty"
    for fault in "busy-high", "busy-low", "busy-inverted":
        assert sim("probe", faults=fault, code=4)["busy_wire"] == "faulty"
    absent = sim("probe", faults="no-panel", code=4)
    assert (absent["family"], absent["candidates"]) == (None, [])
