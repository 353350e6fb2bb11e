"""Reads from Solomon's chips. Expected values are from their datasheets, or from real panels."""
from pathlib import Path

import pytest

from sim import DKE, WINSTAR, Sim, commands_in

IL3897, SSD1677, SSD1681, SSD1683 = ("waveshare-" + name for name in
                                     ("2in13-v2", "4in26", "1in54-v2", "4in2-v2"))
SSD1675B = "ssd1675b-glass.panel"
# A GDEM0097T61's answers to 2d and 2e, and the user ID of a YRD0426.
REAL_OPTIONS, REAL_SSD1680_ID = "0000000100004000000000", "cafe00168000550100db"
REAL_SSD1677_ID = "cafe0016770210010091"
# Sets, bytes in a set, bytes for command 32, and where VCOM lies in a set.
MAPS = {IL3897: (25, 76, 70, None), SSD1675B: (36, 107, 100, 104), SSD1677: (34, 112, 105, 109),
        WINSTAR: (36, 159, 153, 158), SSD1683: (24, 233, 227, 232)}
FRAMINGS = [None, "dc-bit-per-byte"]


@pytest.fixture(autouse=True)
def ssd1675b_panel(epdctl):
    Path(SSD1675B).write_text("format 1\ninherit ssd1675b\ntitle Test glass\nsource SSD1675B datasheet\n"
                              "size 122x250\n[mode full]\ndo init\ndo put-both\n"
                              "cmd update-control f7\nrefresh activate")


def waveform_otp(panel):
    """Sets 4, 6 and 7 of the example in the datasheets' 6.9, each filled with its own number."""
    count, size, _, vcom_at = MAPS[panel]
    ranges = {4: "1419", 6: "1e23", 7: "217f"} if panel == SSD1683 else {4: "400119", 6: "e00123", 7: "10f27f"}
    sets = bytearray(b"".join(bytes([number]) * size for number in range(count)))
    for number in ranges if vcom_at else ():
        sets[number * size + vcom_at] = 0x78
    blank = "00" * (len(ranges[4]) // 2)
    return bytes(sets) + bytes.fromhex("".join(ranges.get(number, blank) for number in range(count)))


def test_code_00_means_that_no_vcom_is_stored(epdctl):
    Path("dump").write_bytes(waveform_otp(WINSTAR))
    sim = Sim(epdctl)
    staged = {"faults": "blank-vcom,otp=dump", "clean": True}
    assert sim("vcom", "get", **staged)["volts"] == -3.0
    fields = sim("otp", "read", **staged)
    assert (fields["vcom_stored"], fields["vcom_code"]) == (False, 0) and "vcom_volts" not in fields


def test_a_unit_without_any_vcom_says_so(epdctl):
    error = Sim(epdctl).error("vcom", "get", faults="blank-vcom,waveform-keeps-vcom", code=5)
    assert "stores no VCOM" in error


def test_a_real_ssd1680s_answers_are_decoded(epdctl):
    Path("dump").write_bytes(bytes.fromhex(REAL_OPTIONS + REAL_SSD1680_ID))
    fields = epdctl.json("otp", "show", "dump", "-p", WINSTAR)
    assert [fields[key] for key in ("vcom_slot", "vcom_stored", "mode_2_waveforms", "ping_pong",
                                    "waveform_version", "user_id")] == [
        "default", False, "000000100", True, "00000000", REAL_SSD1680_ID]
    assert "names the SSD1680" in epdctl("otp", "show", "dump", "-p", SSD1677, code=2).stderr


def test_every_reported_user_id_comes_back_in_either_framing(epdctl, reference_data):
    lines = (reference_data / "hardware/register-values.txt").read_text().splitlines()
    ids = ["".join(line.split()[3:]) for line in lines if line.split()[0:3:2] == ["SSD1680", "2e"]]
    assert REAL_SSD1680_ID in ids
    for number, user_id in enumerate(ids):
        for framing in ("", ",dc-bit-per-byte"):
            sim = Sim(epdctl, DKE, "--wires", 3, folder=f"unit-{number}")
            assert sim("otp", "user-id", faults=f"user-id={user_id}{framing}")["user_id"] == user_id


@pytest.mark.parametrize("framing", FRAMINGS)
def test_three_wire_reads_find_their_framing(epdctl, framing):
    sim = Sim(epdctl, DKE, "--wires", 3)
    staged = {"faults": f"temperature=21.25,user-id={REAL_SSD1680_ID},{framing or ''}", "clean": True}
    assert sim("temp", **staged)["celsius"] == 21.25
    assert sim("otp", "user-id", **staged)["user_id"] == REAL_SSD1680_ID
    sim("test", **staged)


@pytest.mark.parametrize("framing", FRAMINGS)
def test_a_script_keeps_its_vcom_while_the_framing_is_found(epdctl, framing):
    script = "do reset\ncmd vcom 37\ncmd 1a 15 40\nread 1b 2\nexpect 15 40\nread 2d 2\nexpect 00 37"
    Sim(epdctl, DKE, "--wires", 3)("run", "-", input=script, faults=framing, clean=True)


@pytest.mark.parametrize("wires, framing", [(4, ""), (3, ""), (3, "dc-bit-per-byte")])
@pytest.mark.parametrize("panel, user_id, chip", [(DKE, REAL_SSD1680_ID, "SSD1680"),
                                                  (SSD1677, REAL_SSD1677_ID, "SSD1677"),
                                                  (DKE, "44000400250001782b0e", None)])
@pytest.mark.sweep(3)
def test_probe_names_the_chip_from_a_factory_user_id(epdctl, panel, user_id, chip, wires, framing):
    result = Sim(epdctl, panel, "--wires", wires)("probe", faults=f"user-id={user_id},{framing}", clean=True)
    assert (result["chip"], result["user_id"]) == (chip, user_id)


@pytest.mark.parametrize("panel", [IL3897, SSD1675B, SSD1677, SSD1681, SSD1683])
@pytest.mark.sweep(2)
def test_status_sensing_and_the_ram_test_work_on_each_chip(epdctl, panel):
    sim = Sim(epdctl, panel)
    assert sim("status")["hv_ready"] and not sim("status", faults="no-hv", code=None)["hv_ready"]
    assert sim("vcom", "measure", faults="vcom=-1.7", clean=True)["code"] == 0x44
    assert len(sim("otp", "read")["bytes"]) == 2 * (8 if panel == IL3897 else 21)
    sim("test")
    assert "ram" in sim.error("test", faults="bad-ram", code=1)


def test_the_ssd1683_counts_whole_degrees_in_one_byte(epdctl):
    sim = Sim(epdctl, SSD1683)
    assert sim("temp", faults="temperature=-25", clean=True)["celsius"] == -25
    sim("clear", "--temp", "-25", "--trace", "trace")
    assert b"\x1a\xe7" in commands_in("trace")
    assert "no external sensor" in sim.error("temp", "--sensor", "external", code=4)


@pytest.mark.parametrize("panel, size", [(IL3897, 1975), (SSD1675B, 3960), (SSD1677, 3910),
                                         (WINSTAR, 5832), (SSD1683, 5640)])
def test_the_waveform_otp_is_read_through_ram_and_follows_the_datasheets_map(epdctl, panel, size):
    image = waveform_otp(panel)
    assert len(image) == size
    Path("dump").write_bytes(image)
    sim = Sim(epdctl, panel)
    result = sim("otp", "read", "--waveforms", faults="otp=dump", clean=True)
    assert bytes.fromhex(result["bytes"]) == image
    assert result["ranges"].startswith("4:20..25 6:30..35 7:33..127")

    # The simulated factory marks sets 6 to 8 as mode 2, and the last match wins.
    table_bytes = MAPS[panel][2]
    sim("lut", "dump", "--from", "chip", "--temp", 25, "-o", "full.bin")
    assert Path("full.bin").read_bytes() == b"\x04" * table_bytes
    sim("lut", "dump", "--from", "chip", "--temp", 20, code=5)
    if panel in (WINSTAR, SSD1683):
        sim("lut", "dump", "--from", "chip", "--mode", "partial", "--temp", 34, "-o", "partial.bin")
        assert Path("partial.bin").read_bytes() == b"\x07" * table_bytes


def test_a_saved_waveform_otp_gives_the_waveform_that_the_chip_loads(epdctl):
    sim = Sim(epdctl)
    sim("otp", "read", "--waveforms", "-o", "dump.bin")
    sim("lut", "dump", "--temp", 15, "-o", "loaded.bin")
    saved = epdctl.json("lut", "show", "dump.bin", "--temp", 15, "-p", WINSTAR)
    loaded = epdctl.json("lut", "show", "loaded.bin", "-p", WINSTAR)
    assert saved["frames"] == loaded["frames"]


def test_waveforms_are_refused_where_command_31_cannot_give_them(epdctl):
    assert "5000" in Sim(epdctl, SSD1681).error("otp", "read", "--waveforms", code=5)
    sim = Sim(epdctl, folder="other")
    assert "command 31" in sim.error("otp", "read", "--waveforms", faults="chip=ssd1683", code=5)
    assert "RAM" in sim.error("otp", "read", "--waveforms", faults="bad-ram", code=1)
