"""What a dump carries, the phases format, and two waveforms in one plot."""
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from conftest import ROOT

from sim import UC8151, WINSTAR, Sim, commands_in

ROWS = "".join(f"LUT{row} [{levels[0]}:18] [({levels[1]}:5 {levels[2]}:5)x2 0:1]x3\n"
               for row, levels in enumerate(["-+-", "++-", "-+-", "w+-", "000"]))
SSD1680 = f"format 1\nlayout ssd1680\nframe-rate 50Hz 100Hz\nvsh1 15V\nvsh2 5V\nvsl -15V\nvcom -1.5V\nvgh 20V\n{ROWS}"
UC8176 = ("layout uc8176\nframe-rate 100 Hz\nvcom 1,0 V\nvgh 16V\nvdh 11V\nvdl 10V\n" +
          "".join(f"{name} [+:10 \u2212:20] x2\n" for name in ("LUTC", "lutww:", "LUTBW", "LUTWB", "LUTBB")))


def write(name, text):
    Path(name).write_text(text, encoding="utf-8")
    return name


@pytest.mark.parametrize("name", ["a.lut", "a.h", "a.phases"])
def test_a_dump_from_the_chip_has_the_settings_of_its_otp_set_and_says_simulated(epdctl, name):
    sim = Sim(epdctl)
    sim("otp", "read", "--waveforms", "-o", "otp.bin")
    sim("lut", "dump", "-o", name)
    raw = epdctl.json("lut", "show", name, "-o", "again.h")["raw"]
    # Section 6.7 gives this order within a set of 159 bytes.
    stored = bytes.fromhex("".join(raw[opcode] for opcode in ("32", "3f", "03", "04", "2c")))
    assert Path("otp.bin").read_bytes().index(stored) % 159 == 0
    for path in name, "again.h":
        assert "simulated" in Path(path).read_text() and "missing" not in Path(path).read_text()


def test_a_dump_names_the_settings_that_nothing_tells(epdctl):
    for name in "a*.lut", "a.h", "a.phases":
        epdctl("-p", "dke-depg0150bn", "lut", "dump", "--mode", "partial", "-o", name)
        text = Path(name).read_text()
        assert "missing here: 3f (end option), 03 (gate voltage), 04 (source voltages), 2c (VCOM)" in text
        assert "simulated" not in text
    epdctl("lut", "show", "a*.lut", "-o", "b.h")
    subprocess.run(["cc", "-Wall", "-Werror", "-Wno-unused", "-fsyntax-only", "-xc", "b.h"], check=True)


# In the order of the chip's tables, from the code of GxEPD2_4G.
@pytest.mark.parametrize("panel, greys", [(WINSTAR, ["white", "light grey", "dark grey", "black"]),
                                          (UC8151, ["white", "dark grey", "light grey", "black"])])
def test_gray4_tables_are_named_after_their_grey(epdctl, panel, greys):
    for name in "a.lut", "a.h", "a.phases":
        dumped = epdctl.json("-p", panel, "lut", "dump", "--mode", "gray4", "-o", name)
        for result in dumped, epdctl.json("lut", "show", name):
            assert [channel["role"] for channel in result["channels"] if not channel["is_vcom"]] == greys
        assert "black to white" not in Path(name).read_text()
    assert "black to white" in epdctl("-p", UC8151, "lut", "dump", "--mode", "partial").stdout


def test_phases_become_the_bytes_of_the_datasheet(epdctl):
    raw = epdctl.json("lut", "show", write("a.phases", SSD1680))["raw"]
    levels = "".join(first + "60" * (first != "00") + "00" * (10 + (first == "00"))
                     for first in ("80", "40", "80", "c0", "00"))
    assert raw == {"32": levels + "12000000000000" "05050101000002" + "00" * 70 + "244444444444" "000000",
                   "03": "17", "04": "41a832", "2c": "3c"}
    state = "600a14000002" + "00" * 36
    assert epdctl.json("lut", "show", write("a.txt", UC8176))["raw"] == {
        "20": state + "0000", "21": state, "22": state, "23": state, "24": state, "30": "3a", "82": "12", "01": "03002b26"}


def test_the_stored_sample_opens(epdctl):
    sample = epdctl.json("lut", "show", ROOT / "tests/formats/1.2/wave.phases")
    assert sample["raw"] == epdctl.json("-p", "waveshare-2in9-v2", "lut", "dump", "--mode", "gray4")["raw"]


def test_an_edit_reaches_the_chip_and_diff_reads_phases(epdctl):
    sim = Sim(epdctl, UC8151)
    text = epdctl("-p", UC8151, "lut", "dump", "--from", "descriptor", "--format", "phases").stdout
    write("own.phases", text)
    write("mine.phases", text.replace(":40", ":33").replace("vcom -0.5V", "vcom -1.5V"))
    sim("clear", "--lut", "mine.phases", "--trace", "trace")
    sent = commands_in("trace")
    assert b"\x82\x1c" in sent and any(command.startswith(bytes.fromhex("21 400800000002 902121")) for command in sent)
    epdctl("diff", "mine.phases", "trace")
    assert "frames 40 -> 33" in epdctl("diff", "own.phases", "trace", code=1).stdout


@pytest.mark.parametrize("text, old, new, line, words", [
    (SSD1680, "LUT0 [-:18] [(+:5 -:5)x2 0:1]x3", "LUT0" + " [+:1]" * 13, 9, "at most 12"),
    (SSD1680, "LUT1 [+:18]", "LUT1 [+:19]", 10, "differs from that on line 9"),
    (SSD1680, "[w:18] [(+:5 -:5)x2 0:1]x3", "[w:18]", 12, "differs from that on line 9"),
    (SSD1680, "LUT0 [-:18]", "LUT0 [-:256]", 9, "at most 255 frames"),
    (SSD1680, "LUT0 [-:18]", "LUT0 [-:18]x257", 9, "1 to 256 times"),
    (SSD1680, "LUT0 [-:18]", "LUT0 [-:18]x0", 9, "1 to 256 times"),
    (SSD1680, "LUT0 [-:18]", "LUT0 [-:1 +:1 -:1 +:1 -:1]", 9, "at most 4 phases"),
    (SSD1680, "LUT0 [-:18]", "LUT0 [(-:1 +:1 -:1)x2]", 9, "only two phases"),
    (SSD1680, "LUT0 [-:18]", "LUT0 [-:1.5]", 9, "expected"),
    (SSD1680, "LUT0 [-:18]", "LUT0 [-:18", 9, "closing bracket"),
    (SSD1680, "LUT0 [-:18]", "LUT0 x2 [-:18]", 9, "LUT0, LUT1"),
    (SSD1680, "LUT4 [0:18]", "LUT4 [w:18]", 13, "no level w"),
    (SSD1680, "LUT4", "LUT3", 13, "on line 12 already"),
    (SSD1680, "LUT4", "#", 3, "add a line for LUT4"),
    (SSD1680, "vsh1 15V", "vsh1 18V", 4, "2.4 to 17 V"),
    (SSD1680, "vsh1 15V", "vsh1 -15V", 4, "2.4 to 17 V"),
    (SSD1680, "vsh1 15V", "vsh1 15.1V", 4, "nearest is 15"),
    (SSD1680, "vsh1 15V", "vsh1 15V\nvsh1 14V", 5, "line 4 sets vsh1 too"),
    (SSD1680, "vsh1 15V", "vsh 15V", 4, "vsh1"),
    (SSD1680, "vsl -15V", "", 4, "add a line for vsl"),
    (SSD1680, "vgh 20V", "cmd 04 41 a8 30", 6, "line 8 sets vsl too"),
    (SSD1680, "vgh 20V", "rest 32 01 00*152", 9, "line 8 sets the same bits"),
    (SSD1680, "50Hz 100Hz", "75Hz", 3, "50 to 100 Hz"),
    (SSD1680, "50Hz 100Hz", "code:10", 3, "code:0f"),
    (SSD1680, "50Hz 100Hz", "50Hz " * 13, 3, "at most 12 groups"),
    (SSD1680, "frame-rate 50Hz 100Hz", "", 9, "add a line for frame-rate"),
    (UC8176, "LUTC [+:10 \u2212:20]", "LUTC [(+:10 -:20)x2]", 7, "cannot repeat a pair"),
    (UC8176, "LUTC [+:10 \u2212:20] x2", "LUTC" + " [0:1]" * 8, 7, "at most 7"),
    (UC8176, "vdh 11V", "vdh 15V", 5, "2.4 to 11 V"),
], ids=lambda value: str(value)[:16])
def test_what_the_chip_cannot_hold_is_an_error_with_the_line_and_the_limit(epdctl, text, old, new, line, words):
    assert old in text
    message = epdctl("lut", "show", write("a.phases", text.replace(old, new)), code=2).stderr
    assert f"a.phases:{line}: " in message and words in message


def test_a_group_after_an_empty_one_is_said_never_to_run(epdctl):
    result = epdctl.json("lut", "show", write("a.phases", UC8176.replace("LUTBB ", "LUTBB [] ")))
    assert "never runs" in result["warnings"][0] and result["channels"][4]["frames"] == 0


@pytest.mark.slow
def test_every_shipped_waveform_goes_to_phases_and_back(epdctl):
    count = 0
    for panel in epdctl.json("panels")["panels"]:
        for mode in panel["modes"]:
            dumped = epdctl.json("-p", panel["name"], "lut", "dump", "--from", "descriptor", "--mode", mode,
                                 "-o", "a.phases", code=None)
            if "raw" in dumped:
                assert epdctl.json("lut", "show", "a.phases")["raw"] == dumped["raw"], (panel["name"], mode)
                count += 1
    assert count >= 100


def test_diff_draws_two_waveforms_over_each_other(epdctl):
    def outlines(*files, code):
        epdctl("diff", *files, "-o", "out.svg", code=code)
        root = ElementTree.parse("out.svg").getroot()
        assert all(name in "".join(root.itertext()) for name in files)
        paths = [path.get("d") for path in root.iter() if path.get("fill") == "none"]
        return paths[::2], paths[1::2]

    write("a <&>.phases", SSD1680)
    a, b = outlines("a <&>.phases", write("b.phases", SSD1680.replace("vsh2 5V", "vsh2 9V")), code=1)
    assert [one != other for one, other in zip(a, b)] == [False, False, False, True, False]
    Sim(epdctl)("clear", "--lut", "b.phases", "--trace", "trace")
    assert outlines("b.phases", "trace", code=0) == (b, b)
    Sim(epdctl)("clear", "--trace", "from-otp")
    assert "do not both have one" in epdctl("diff", "b.phases", "from-otp", "-o", "none.svg", code=2).stderr
    assert ".svg" in epdctl("diff", "b.phases", "trace", "-o", "none.png", code=2).stderr
    assert not list(Path().glob("none.*"))
