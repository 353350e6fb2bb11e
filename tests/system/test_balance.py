"""DC balance in volt-seconds, and waveforms too long to be meant. Volts and hertz are the datasheets'."""
import random
from pathlib import Path

import pytest
from conftest import ROOT

from sim import UC8151, Sim

CASES = ROOT / "tests/cases"


def show(epdctl, layout, lines, *options):
    Path("a.lut").write_text(f"format 1\nlayout {layout}\n{lines}\n")
    return epdctl.json(*options, "lut", "show", "a.lut")


def nets(result):
    return [channel["volt_seconds"] for channel in result["channels"] if not channel["is_vcom"]]


def four(table):
    return "".join(f"cmd {opcode} {table}\n" for opcode in range(21, 25))


@pytest.mark.parametrize("name, verdict, net, rails_from", [
    ("weak-level", "unbalanced", 200 * 5 / 50, "assumed"),
    ("unequal-rails", "unbalanced", 72 * (17 - 9) / 50, "file"),
    ("frame-rates", "unknown", None, "assumed"),
])
def test_equal_frames_are_not_enough(epdctl, name, verdict, net, rails_from):
    path = CASES / f"lut-{name}.lut"
    result = epdctl.json("lut", "show", path)
    balance = result["dc_balance"]
    assert (result["balanced"], balance["verdict"], balance["rails_from"]) == (False, verdict, rails_from)
    assert nets(result)[0] == pytest.approx(net)
    text = epdctl("lut", "show", path).stdout
    assert "Tolerance" in text and ("assumed to be symmetric" in text) == (rails_from == "assumed")
    assert ("undocumented frame rate" in text) == (verdict == "unknown")
    assert verdict in Sim(epdctl)("clear", "--lut", path)["warnings"][0]


# Three times: 10 frames high, 7 low and, where the chip has it, 2 weak.
STATES = "cmd 20 00*44\n" + four("6c 0a 07 02 00 03 00*36")
PACKED = "03 4a 87 c2 00 01 01"


@pytest.mark.parametrize("layout, lines, high, low, weak, hertz", [
    ("ssd1680", "cmd 32 6c 00*59 0a 07 00 02 00 00 02 00*77 40 00*8\ncmd 04 3c b2 26", 14, -12, 6, 100),
    ("ssd1683", f"cmd 32 00*56 {PACKED} 00*161 0a 00 00\ncmd 04 46 28 2e", 16, -14, 10, 62.5),
    ("ssd1683-mode-2", f"cmd 32 00*42 {PACKED} 00*175 03 00 00\ncmd 04 41 9e 32", 15, -15, 4, 75),
    ("il3895", "cmd 32 01 02 00*14 4a 07 00*11\ncmd 3a 06\ncmd 3b 0b", 15, -15, 0, 50),
    ("uc8151", STATES + "cmd 01 03 00 2b 26 08\ncmd 30 3a", 11, -10, 4, 100),
    ("uc8176", STATES + "cmd 01 03 00 1c 2b 0d\ncmd 30 29", 8, -11, 5, 150),
    ("uc8179", STATES + "cmd 01 07 17 3f 3a 11\ncmd 30 08", 15, -14, 5.8, 70),
    ("uc8171", STATES + "cmd 01 07 07 30 3f 03\ncmd 30 07", 12, -15, 3, 80),
    ("il91874", STATES + "cmd 01 03 00 26 17 43\ncmd 30 00", 10, -7, -3, 156.25),
    ("jd79653a", "cmd 20 00*42\n" + four(f"{PACKED} 00*35") + "cmd 01 03 0a 39 2a 8b\ncmd 30 3c", 15, -12, 3.5, 50),
    ("uc8175", "cmd 23 60 0a 07 00 00 03 00*36\ncmd 24 00*42\ncmd 01 03 00 2b 21\ncmd 30 17", 11, -9, 0, 60),
    ("il0376f", "cmd 20 00*15\ncmd 21 4a 87 03 00*12\ncmd 22 00*15\ncmd 30 39", 15, -15, 0, 137.2),
    ("uc8159", "cmd 20 00*220\ncmd 21 03 12 30 00 00 0a 07 02 00*252\ncmd 22 00*260\ncmd 29 00*200\n"
               "cmd 01 37 00 0a 05\ncmd 30 3c", 15, -15, 5, 50),
])
def test_each_layout_weighs_by_its_own_volts_and_rate(epdctl, layout, lines, high, low, weak, hertz):
    assert nets(show(epdctl, layout, lines))[0] == pytest.approx(3 * (10 * high + 7 * low + 2 * weak) / hertz, abs=1e-4)


@pytest.mark.parametrize("panel, layout, lines, hertz", [
    # From the SSD1675B's table for 212 gates, and the SSD1608's line of 62 us with 296 gates.
    ("pimoroni-phat-black", "il3897", "cmd 32 60 00*34 0a 07 00 00 02 00*30\ncmd 3a 11\ncmd 3b 0a", 75),
    ("waveshare-2in9", "ssd1608", "cmd 32 01 02 01 02 01 02 00*14 7a 7a 7a 00*7\ncmd 3a 1a\ncmd 3b 08", 1e6 / 62 / 322),
])
def test_a_rate_that_depends_on_the_glass_needs_the_panel(epdctl, panel, layout, lines, hertz):
    assert nets(show(epdctl, layout, lines, "-p", panel))[0] == pytest.approx(9 * 15 / hertz, rel=0.01)
    alone = show(epdctl, layout, lines)
    assert (nets(alone)[0], alone["channels"][0]["volt_frames"]) == (None, 9 * 15)
    assert alone["dc_balance"]["verdict"] == "unbalanced"


def play_ssd1680(table, rails):
    """Section 6.6, one phase after the other: the volt-seconds of each source against VCOM."""
    sums = [0] * 4
    for group in range(12):
        a, b, ab, c, d, cd, repeat = table[60 + 7 * group:67 + 7 * group]
        hertz = {2: 50, 4: 100}[table[144 + group // 2] >> (4, 0)[group % 2] & 15]
        for phase, frames in ([(0, a), (1, b)] * (ab + 1) + [(2, c), (3, d)] * (cd + 1)) * (repeat + 1):
            volts = [rails[table[12 * row + group] >> 6 - 2 * phase & 3] for row in range(5)]
            sums = [total + (volts[row] - volts[4]) * frames / hertz for row, total in enumerate(sums)]
    return sums


@pytest.mark.parametrize("seed", range(5))
def test_random_tables_agree_with_playing_them(epdctl, seed):
    pick = random.Random(seed)
    table = bytes([*pick.randbytes(48), *pick.choices([0x00, 0x60, 0x94, 0x12], k=12), *pick.choices(range(4), k=84),
                   *pick.choices([0x22, 0x24, 0x42, 0x44], k=6), 0, 0, 0])
    result = show(epdctl, "ssd1680", f"cmd 32 {table.hex(' ')}\ncmd 04 46 a8 2a")
    assert nets(result) == pytest.approx(play_ssd1680(table, [0, 16, -13, 5]), abs=1e-4)


def two_groups(first, second, rates):
    return f"cmd 32 {'40 80 00*10 ' * 4} 00*12 {first:02x} 00*6 {second:02x} 00*76 {rates} 00*8\n"


SEVENTH_CANCELS = "40 05 00 00 00 01 " * 6 + "80 1e 00 00 00 01"
UP_THEN_DOWN = "40 14 00 00 00 01 80 14 00 00 00 01 00*30"
ONE_DRIVES = f"cmd 21 {UP_THEN_DOWN}\ncmd 22 00*42\ncmd 23 00*42\ncmd 24 00*42\n"


@pytest.mark.parametrize("layout, lines, verdict, depends_on", [
    ("ssd1680", two_groups(10, 20, "24"), "balanced", None),
    ("ssd1680", two_groups(10, 10, "24"), "unbalanced", None),
    ("ssd1680", two_groups(9, 17, "22") + "cmd 04 4b a8 1a", "balanced", None),
    ("ssd1680", two_groups(200, 201, "22"), "unbalanced", None),
    ("ssd1680", two_groups(10, 10, "77"), "balanced", None),
    ("ssd1680", two_groups(10, 11, "77"), "unbalanced", None),
    ("ssd1680", two_groups(10, 10, "27"), "unknown", "frame rate"),
    ("ssd1680", two_groups(10, 10, "22") + "cmd 04 07 a8 32", "unknown", "voltage"),
    ("ssd1680", two_groups(10, 10, "22") + "cmd 3f 07", "unknown", "end option"),
    ("ssd1677", "cmd 32 40 80 00*48 0a 00*4 0a 00*44 23 22*4", "unknown", "frame rate"),
    # Three weak frames cancel one low one only at 5 V.
    ("uc8179", "cmd 20 00*42\n" + four("e0 03 01 00 00 09 00*36"), "unknown", "voltage"),
    ("uc8179", "cmd 20 00*42\n" + four("e0 03 01 00 00 09 00*36") + "cmd 01 07 17 3f 3f 0d", "balanced", None),
    ("uc8176", "cmd 20 40 05 00 00 00 01 00*38\n" + four("00 05 00 00 00 01 00*36"), "unbalanced", None),
    ("uc8176", "cmd 20 40 05 00 00 00 01 00*38\n" + four("40 05 00 00 00 01 00*36"), "balanced", None),
    ("uc8176", "cmd 20 c0 05 00 00 00 01 00*38\n" + four("60 05 05 00 00 01 00*36"), "unknown", "floating"),
    ("uc8176", "cmd 20 60 05 05 00 00 01 00*38\n" + four("00*42") + "cmd 01 03 04 2b 2b", "unknown", "gate voltages"),
    # 7 x 11 V against 11 x 7 V, but a UC8151D makes these 15 V and 11 V.
    ("uc8176", "cmd 20 00*44\n" + four("60 07 0b 00 00 01 00*36") + "cmd 01 03 00 2b 17", "balanced", None),
    ("uc8151", "cmd 20 00*44\n" + four("60 07 0b 00 00 01 00*36") + "cmd 01 03 00 2b 17", "unknown", "two chips"),
    # A UC8151D has room for six states.
    ("uc8151", "cmd 20 00*44\n" + four(SEVENTH_CANCELS), "unknown", "seventh state"),
    ("uc8176", "cmd 20 00*44\n" + four(SEVENTH_CANCELS), "balanced", None),
    ("uc8151", "cmd 20 00*44\n" + four("60 05 05 00 00 01 " * 7), "balanced", None),
    ("uc8151-red", "cmd 20 00*44\n" + four(UP_THEN_DOWN) + "cmd 2a 00 12", "unknown", "dummy states"),
    # Command 2b picks the states for a refresh without red: the first, or both.
    ("uc8179-red", "cmd 20 00*42\n" + four(UP_THEN_DOWN) + "cmd 2b 02 00 01", "unknown", "command 2b"),
    ("uc8171-red", "cmd 20 00*42\n" + four(UP_THEN_DOWN) + "cmd 2b 01 00 01", "unknown", "command 2b"),
    ("uc8179-red", "cmd 20 00*42\n" + four(UP_THEN_DOWN) + "cmd 2b 02 00 03", "balanced", None),
    ("uc8179", "cmd 20 00*42\n" + four(UP_THEN_DOWN) + "cmd 2b 02 00 01", "balanced", None),
    # With all gates on, a pixel of an idle table gets the pulse of its neighbours.
    ("ssd1680", "cmd 32 40 80 00*58 0a 00*6 0a 00*76 22*6 80 00 00", "unknown", "all gates"),
    ("ssd1680", "cmd 32 40 80 00*58 0a 00*6 0a 00*76 22*6 08 00 00", "balanced", None),
    ("ssd1680", f"cmd 32 {'40 80 00*10 ' * 4} 00*12 0a 00*6 0a 00*76 22*6 80 00 00", "balanced", None),
    ("uc8176", "cmd 20 00*42 01 00\n" + ONE_DRIVES, "unknown", "all gates"),
    ("uc8176", "cmd 20 00*42 04 00\n" + ONE_DRIVES, "balanced", None),
    ("uc8179", "cmd 20 00*42\n" + ONE_DRIVES + "cmd 2a 00 02", "unknown", "all gates"),
    ("uc8253", "cmd 20 00*42\n" + four("01 4a 8a 00 00 01 01 00*35") + "cmd 01 03 10 3f 3f", "balanced", None),
    ("uc8253", "cmd 20 00*42\n" + four("01 4a 8a 00 00 01 01 00*35") + "cmd 01 03 10 3f 20", "unknown", "voltage"),
])
def test_a_verdict_holds_whatever_the_unknowns_are(epdctl, layout, lines, verdict, depends_on):
    result = show(epdctl, layout, lines)
    assert (result["dc_balance"]["verdict"], result["balanced"]) == (verdict, verdict == "balanced")
    assert depends_on in result["dc_balance"]["depends_on"] if depends_on else not result["dc_balance"]["depends_on"]


def test_the_red_pass_has_rails_of_its_own(epdctl):
    tables = "cmd 20 00*15\ncmd 21 00*15\ncmd 22 00*15\ncmd 26 4a 8a 01 00*12\ncmd 30 39\n"
    for supplies, volts in ("03", 4 - 6), ("07", 4 - 15), ("0b", 15 - 6), ("0f", 0):
        assert nets(show(epdctl, "il0376f", f"{tables}cmd 01 {supplies} 00 08 12"))[-1] == pytest.approx(
            10 * volts / 137.2, abs=1e-4)


def test_rails_come_from_the_file_then_from_the_panel(epdctl):
    # Pimoroni's driver sends 30 ac 22: +11.6 V and -11 V.
    table = "cmd 32 60 00*34 0a 0a 00 00 00 00*30\n"
    for lines, panel, source, high in [(table + "cmd 04 41 a8 32", "pimoroni-what-red", "file", 15),
                                       (table, "pimoroni-what-red", "panel", 11.6), (table, None, "assumed", 15)]:
        result = show(epdctl, "il3897", lines, *(["-p", panel] if panel else []))
        assert (result["dc_balance"]["rails_from"], result["dc_balance"]["rails"]["high"]) == (source, high)
        assert result["balanced"] == (source != "panel")
    assert "unbalanced" in str(Sim(epdctl, "waveshare-2in13-v3")("clear", "--lut", CASES / "lut-unequal-rails.lut"))


def test_an_unbalanced_shipped_mode_runs_without_a_warning(epdctl):
    sim = Sim(epdctl, "waveshare-1in54b-v1")
    assert not sim("lut", "dump", "-o", "own.lut")["balanced"]
    assert sim("clear")["warnings"] == sim("clear", "--lut", "own.lut")["warnings"] == []


def refusal(epdctl, panel, *args):
    """The adapter does not exist, so any other outcome is exit code 3."""
    return epdctl("-p", panel, "-d", "no-such-adapter", "clear", *args, code=6).stderr


def test_bytes_for_another_layout_are_refused_and_that_layout_is_named(epdctl):
    path = CASES / "lut-six-byte-groups.h"
    message = refusal(epdctl, "waveshare-3in52", "--lut", path, "--force", "--timeout", 600)
    assert "175270 frames" in message and "20 frames in the layout of the uc8151" in message
    shown = epdctl.json("-p", "waveshare-3in52", "lut", "show", path)
    assert not shown["balanced"] and "two minutes" in str(shown["warnings"])


def test_a_waveform_longer_than_the_timeout_is_refused(epdctl):
    # 8 x 510 frames at 100 Hz.
    tables = "cmd 20 00 ff ff 00 00 08 00*38\n" + four("60 ff ff 00 00 08 00*36")
    Path("a.lut").write_text(tables)
    message = refusal(epdctl, UC8151, "--lut", "a.lut")
    assert "40.8 s" in message and "--timeout" in message and "another chip" not in message
    assert "timeout" in epdctl.json("-p", UC8151, "lut", "show", "a.lut")["warnings"][0]
    assert Sim(epdctl, UC8151)("clear", "--lut", "a.lut", "--timeout", 60)["refresh_ms"] > 40000
    Path("x.panel").write_text(f"format 1\ninherit {UC8151}\n[mode full]\ndo init\n{tables}do power-on\n"
                               "send data-2 bw\nrefresh display-refresh\n")
    assert "x.panel:5" in refusal(epdctl, "x.panel")


@pytest.mark.slow
def test_no_shipped_mode_is_refused(epdctl):
    for panel in epdctl.json("panels")["panels"]:
        for mode in panel["modes"]:
            result = epdctl("-p", panel["name"], "-d", "no-such-adapter", "pattern", "checker", "--mode", mode, code=None)
            assert result.returncode != 6, result.stderr
