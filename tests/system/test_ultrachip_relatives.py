"""The UC8171 and JD79653A, burns on the larger chips, and what the simulator keeps between refreshes.
Each OTP is built here from its datasheet's addresses."""
from pathlib import Path

import numpy
import pytest

from sim import Sim, commands_in
from test_ultrachip import SWITCHED_VPP, X4_HEADER, dump, sent_for, table
from traffic import read_glass

UC8171, JD79653A = "gooddisplay-gdew0371w7", "gooddisplay-gdew0154m09"


def group(frames):
    """One group of the JD79653A: black, then white."""
    return bytes([1, 0x40 | frames, 0x80 | frames, 0, 0, 1, 0]).ljust(42, b"\0").hex()


def test_a_uc8171_has_its_header_one_byte_later_than_a_uc8179(epdctl):
    tables = {0x140 + 6 + 42 * n: table(20 + 2 * n) for n in range(5)}
    fitted = dump(0x1800, {0: "a5 31 0a 7f", 0x0D: "a5 1f 00 17 17 17 00 29 07 22 f0 01 a0",
                           0x49: "47 3f 3f 03 00 12", 0x140: "9f 3e 3d 03 00 1c"} | tables)
    sim = Sim(epdctl, UC8171)
    otp = sim("otp", "read", faults=fitted, clean=True)
    assert (otp["waveform_version"], otp["temperature_boundaries"]) == ("31", "10")
    assert (otp["default_resolution"], otp["vcom_volts_by_range"]) == ("f001a0", "-1 -1.5")
    sent = sent_for(sim, "--temp", 11, faults=fitted)
    assert [sent[opcode][:84] for opcode in range(0x20, 0x25)] == list(tables.values())
    assert (sent[0x30], sent[0x01], sent[0x82]) == ("09", "070f3e3d03", "1c")
    assert sim("lut", "show", "read.lut")["duration_ms"] == 300  # 28 frames and two more, at 100 Hz


def test_a_uc8171_is_read_slowly_enough_for_its_access_time(epdctl):
    assert 1e9 / epdctl.json("panels", "show", UC8171)["read_hz"] / 2 >= 350


def test_a_jd79653a_has_a_frame_rate_for_each_group(epdctl):
    tables = {address: group(9) for address in (0x1A, 0x44, 0x6E, 0x98, 0xC2)}
    fitted = dump(0x1800, {0: "a5 7f", 0x0C: "12 06 2a 2b 06 00 00 00  3a 3c 3c 3c 3c 3c", 0xB4C: "34 12",
                           0xB50: "a5 df", 0xB61: "00 00 3c"} | tables)
    sim = Sim(epdctl, JD79653A)
    otp = sim("otp", "read", faults=fitted, clean=True)
    assert (otp["waveform_version"], otp["vcom_volts_by_range"]) == ("3412", "-1")
    sent = sent_for(sim, faults=fitted)
    assert [sent[opcode][:84] for opcode in range(0x20, 0x25)] == list(tables.values())
    assert (sent[0x01], sent[0x25][:4], sent[0x31]) == ("03062a2b06", "3a3c", "00")
    assert sim("lut", "show", "read.lut")["duration_ms"] == 200  # 18 frames and two more, at 100 Hz
    for base, is_doubted in ("0x0c", False), ("0x10", True):
        warnings = sim("lut", "dump", "--from", "chip", "--otp-base", base, faults=fitted)["warnings"]
        assert ("probably not a waveform" in str(warnings)) == is_doubted


@pytest.mark.parametrize("panel", [UC8171, JD79653A])
def test_the_dump_of_a_uc8179_is_not_taken_for_theirs(epdctl, panel):
    dump(0x1800, {0: X4_HEADER})
    assert "another chip" in epdctl("-p", panel, "otp", "show", "otp.bin", code=2).stderr


@pytest.mark.parametrize("panel, free_byte", [(UC8171, 0xC10), ("gooddisplay-gdew075t7", 0xBE8),
                                              ("gooddisplay-gdew042t2", 0xF00), ("gooddisplay-gdew027w3", 0xF00)])
def test_a_panel_whose_chip_is_named_burns_an_image(epdctl, panel, free_byte):
    sim = Sim(epdctl, panel)
    sim("otp", "read", "-o", "image")
    image = bytearray(Path("image").read_bytes())
    image[free_byte] = 0x5A
    Path("image").write_bytes(image)
    assert sim("otp", "program", "image", *SWITCHED_VPP, clean=True)["outcome"] == "burnt"
    sim("otp", "read", "-o", "after")
    assert Path("after").read_bytes() == image


@pytest.mark.parametrize("panel, reserved", [(UC8171, [*range(0xBDD, 0xC00), *range(0x17DD, 0x1800)]),
                                             ("gooddisplay-gdew075t7", range(0xBF0, 0xC00))])
def test_the_makers_bytes_are_neither_burnt_nor_compared(epdctl, panel, reserved):
    held = bytearray(b"\xa5".ljust(0x1800, b"\xff"))
    image = held.copy()
    image[0xC10] = 0x5A
    for address in reserved:
        held[address], image[address] = 0x0F, 0xF0
    Path("held").write_bytes(held)
    Path("image").write_bytes(image)
    result = Sim(epdctl, panel)("otp", "program", "image", *SWITCHED_VPP, "--trace", "trace.txt",
                                faults="otp=held", clean=True)
    sent, = [command[1:] for command in commands_in("trace.txt") if command[0] == 0x10]
    assert result["outcome"] == "burnt" and {sent[address] for address in reserved} == {0xFF}


@pytest.mark.parametrize("panel, volts", [("gooddisplay-gdew042t2", "7.5 V"), ("gooddisplay-gdew027w3", "7.5 V"),
                                          ("gooddisplay-gdew075t7", "7.75 V")])
def test_a_burn_names_its_chips_programming_voltage(epdctl, panel, volts):
    sim = Sim(epdctl, panel)
    sim("otp", "read", "-o", "image")
    assert volts in sim.error("otp", "program", "image", "--confirm-burn", "--vpp", "internal", code=5)
    Path("image").write_bytes(Path("image").read_bytes()[:-1] + b"\x5a")
    assert f"VPP must be {volts}" in sim.text("otp", "program", "image", "--dry-run", *SWITCHED_VPP).stdout


def test_an_otp_that_reads_shifted_is_not_burnt(epdctl):
    sim = Sim(epdctl, "gooddisplay-gdew042t2")
    shifted = bytes.fromhex(sim("otp", "read")["bytes"])[1:]
    Path("shifted").write_bytes(shifted)
    Path("image").write_bytes(shifted + b"\x5a")
    message = sim.error("otp", "program", "image", *SWITCHED_VPP, "--trace", "trace.txt", faults="otp=shifted", code=6)
    assert "shifted" in message and b"\xa1" not in commands_in("trace.txt")


@pytest.mark.parametrize("panel", ["gooddisplay-gdew075t7", "waveshare-1in02", UC8171])
def test_a_replay_notices_an_automatic_refresh_that_busy_never_showed(epdctl, panel):
    script = "do hard-reset\ncmd 17 a5\nwait high\ncmd 07 a5\n"
    assert "no refresh was seen" in Sim(epdctl, panel).error("run", "-", input=script, faults="busy-high", code=4)


def run(epdctl, panel, script):
    result = epdctl.json("-p", panel, "-d", "sim:desk", "run", "-", input=script)
    return result["violations"], read_glass(epdctl.home / "desk")[:, :, 0]


def test_a_uc8151_takes_the_last_picture_as_the_old_one(epdctl):
    violations, glass = run(epdctl, "gooddisplay-gdew029t5", """do reset
        do init
        do partial-waveform
        do power-on
        cmd data-1 ff*4736
        cmd data-2 00*4736
        refresh display-refresh
        cmd data-2 ff*4736
        refresh display-refresh""")
    assert violations == [] and glass.all()


def test_an_il91874_refreshes_only_the_window_of_command_16(epdctl):
    violations, glass = run(epdctl, "gooddisplay-gdew027w3", """do reset
        do init
        cmd panel-setting 9f
        do power-on
        cmd window-data-2 00 08 01 00 00 20 00 04 00*16
        refresh partial-refresh 00 10 01 01 00 08 00 02""")
    expected = numpy.full((264, 176), 255)
    expected[257:259, 16:24] = 0
    assert violations == [] and numpy.array_equal(glass, expected)
