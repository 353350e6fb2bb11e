"""epdctl decode, on generated recordings that sigrok-cli also decodes, and on real ones."""
import os
import re
import struct
import subprocess
import zipfile
from pathlib import Path

import numpy as np
import pytest
from analyser import USUAL_NAMES, WIRES, Board, Recording
from conftest import ROOT
from sim import BLACK, IL3895, RED, UC8151, WHITE, WINSTAR, Sim, commands_in, load, noise, save

PICTURE = noise((24, 16), 1)
PLANE = np.packbits(PICTURE[..., 0] > 0).tobytes()
HEX = bytes.fromhex
SOLOMON = ["reset", HEX("12"), 3, HEX("01 0f0000"), HEX("11 03"), HEX("44 0002"), HEX("45 0000 0f00"),
           HEX("3c 05"), HEX("18 80"), HEX("4e 00"), HEX("4f 0000"), b"\x24" + PLANE, HEX("22 f7"), HEX("20"),
           25, HEX("10 01")]
ULTRACHIP = ["reset", HEX("06 171717"), HEX("04"), 4, HEX("00 1f"), HEX("61 18 0010"), HEX("50 97"),
             b"\x10" + b"\xff" * len(PLANE), b"\x13" + PLANE, HEX("12"), 25, HEX("02"), 2, HEX("07 a5")]


def commands_of(steps):
    return [step for step in steps if isinstance(step, bytes)]


def commands_in_script(path):
    found = []
    for verb, digits in re.findall(r"^(cmd|data) ([^#\n]*)", Path(path).read_text(), re.MULTILINE):
        found.append((found.pop() if verb == "data" else b"") + HEX(digits))
    return found


def steps_in(path="out.txt"):
    return [" ".join(line.split()) for line in Path(path).read_text().splitlines()]


def sigrok(*args):
    return subprocess.run(["sigrok-cli", *args], capture_output=True, text=True, check=True).stdout


@pytest.fixture
def decode(epdctl):
    """Returns the result, with the commands of the script. Unless told, there is no warning."""
    def run(path, *options, warns=False, **more):
        result = epdctl.json("decode", path, "-o", "out.txt", *options, **more)
        assert bool(result["warnings"]) == warns, result["warnings"]
        return result | {"sent": commands_in_script("out.txt")}
    return run


@pytest.fixture
def refusal(epdctl):
    return lambda *args, **options: epdctl.json("decode", *args, code=2, **options)["error"]["message"]


@pytest.mark.parametrize("mode, wires, select", [(0, 4, "byte"), (3, 4, "command"), (0, 3, "command"), (3, 3, "byte")])
def test_the_words_are_those_that_sigrok_decodes(decode, mode, wires, select):
    path = Board(mode=mode, wires=wires, select=select).play(SOLOMON).recording(WIRES).sr()
    # With D/C as its MISO, sigrok gives 00 before a command and FF before data.
    listing = sigrok("-i", path, "-A", "spi=miso-data:mosi-data", "-P",
                     f"spi:clk=sck:mosi=sda:miso=dc:cs=cs:cpol={mode // 3}:cpha={mode // 3}:wordsize={12 - wires}")
    words = [int(line.split()[1], 16) for line in listing.splitlines()]
    theirs = [(bool(dc or word >> 8), word & 255) for dc, word in zip(words[::2], words[1::2])]
    result = decode(path)
    assert [(index > 0, byte) for command in result["sent"] for index, byte in enumerate(command)] == theirs
    assert result["sent"] == commands_of(SOLOMON)
    assert (result["wires"], result["spi_mode"], result["clock_hz"]) == (wires, mode, 250_000)


@pytest.mark.parametrize("export", ["srzip", "vcd", "csv", "csv:time=true:label=channel", "csv:time=true:label=off"])
def test_what_sigrok_exports(decode, export):
    sigrok("-i", Board(rate=400_000).play(SOLOMON).recording().sr(), "-O", export, "-o", "exported")
    result = decode("exported")
    assert result["sent"] == commands_of(SOLOMON)
    assert [result["channels"][wire] for wire in WIRES] == [{"channel": name, "found_by": "name"} for name in USUAL_NAMES]
    assert (result["sample_hz"], result["refresh_ms"], result["family"]) == (400_000, 25, "ssd16xx")


@pytest.mark.parametrize("kind", [Recording.dsl, Recording.saleae_csv])
def test_a_script_has_resets_waits_times_and_names(decode, kind):
    result = decode(kind(Board(busy_high=False).play(ULTRACHIP).recording()))
    assert (result["sent"], result["family"]) == (commands_of(ULTRACHIP), "uc81xx")
    assert steps_in()[3:10] == ["rst low", "delay 2ms", "rst high", "delay 10ms", "cmd 06 17 17 17 # soft-start",
                                "cmd 04 # power-on", "wait idle # 4.0 ms"]


def test_a_table_as_a_spreadsheet_or_powershell_saves_it(decode):
    text = Path(Board().play(SOLOMON).recording().saleae_csv()).read_text()
    Path("saved.csv").write_text("Bench 2\n" + text.replace(",", ";").replace(".", ",") + ";;;\n",
                                 encoding="utf-16", newline="\r\n")
    assert decode("saved.csv")["sent"] == commands_of(SOLOMON)
    time_last = re.sub(r"^(.*?),(.*)$", r"\2,\1", text, flags=re.MULTILINE)
    assert decode("-", input=time_last)["refresh_ms"] == 25
    assert decode("-", input=text[:-7])["sent"] == commands_of(SOLOMON)


@pytest.mark.parametrize("steps", [SOLOMON, ULTRACHIP], ids=["solomon", "ultrachip"])
@pytest.mark.parametrize("options, missing", [
    ({}, []), ({"select": "command", "mode": 3}, ["rst"]), ({}, ["cs"]), ({"wires": 3}, ["dc", "busy"]),
    ({"wires": 3, "mode": 3}, ["dc", "cs"]), ({"select": "command"}, ["cs", "busy", "rst"])])
@pytest.mark.sweep(6)
def test_unnamed_channels_are_found_by_their_behaviour(decode, steps, options, missing):
    board = Board(busy_high=steps is SOLOMON, **options).play(steps)
    recording = board.recording([None if wire in missing else wire for wire in WIRES])
    ticks = np.arange(len(recording.channels["sck"]))
    recording.channels |= {"crystal": ticks // 3 % 2, "ground": ticks * 0, "spare": ticks * 0 + 1}
    recording, names = recording.unnamed(len(missing))
    result = decode(recording.sr())
    assert result["sent"] == commands_of(steps)
    assert result["channels"] == {wire: None if wire in missing else {"channel": names[wire], "found_by": "behaviour"}
                                  for wire in WIRES}


def test_channels_can_be_named(decode, refusal):
    path = Board().play(SOLOMON).recording(["MOSI", "CLK", "Channel 7", "A", "B", "C"]).sr()
    assert "--channels" in decode(path, warns=True)["warnings"][-1]
    result = decode(path, "--channels", "SCK=mosi, sda=CLK,cs=channel 7,dc=3,busy=none")
    assert result["sent"] == commands_of(SOLOMON)
    assert result["channels"]["dc"] == {"channel": "A", "found_by": "option"} and not result["channels"]["busy"]
    assert "choose from MOSI, CLK, Channel 7" in refusal(path, "--channels", "sck=D9")
    assert "once" in refusal(path, "--channels", "sck=A,sda=A")
    assert "sck=D0" in refusal(path, "--channels", "sck")


def test_without_busy_and_rst_the_script_still_replays(epdctl, decode):
    decode(Board().play(SOLOMON).recording(["SCK", "SDA", "CS", "DC"]).sr())
    assert sum(step.startswith("wait idle # assumed") for step in steps_in()) == 2
    Path("small.panel").write_text("format 1\ninherit ssd1680\nsize 24x16")
    sim = Sim(epdctl, "small.panel")
    sim("run", "out.txt")
    assert np.array_equal(sim.glass(), PICTURE)


def test_without_dc_four_wires_are_refused(refusal):
    assert "D/C" in refusal(Board().play(SOLOMON).recording(["SCK", "SDA", "CS", None, "BUSY", "RST"]).sr())


def test_glitches_are_ignored_and_counted(decode):
    recording = Board(half=8).play(SOLOMON).recording(WIRES)
    rises = np.flatnonzero(np.diff(recording.channels["sck"].astype(int)) > 0) + 1
    for wire, first, offset in ("sck", 3, -4), ("sda", 20, 0), ("cs", 35, 2), ("dc", 47, 0), ("rst", 60, 0):
        recording.channels[wire][rises[first::200] + offset] ^= 1
    result = decode(recording.sr())
    assert result["sent"] == commands_of(SOLOMON) and steps_in().count("rst low") == 1
    assert result["glitches"] == sum(len(rises[first::200]) for first in (3, 20, 35, 47))


@pytest.mark.parametrize("names", [WIRES, ["sck", "sda", None, "dc"]], ids=["cs", "no cs"])
def test_a_recording_may_start_and_end_in_mid_word(decode, names):
    recording = Board(select="command").play(SOLOMON).recording(names)
    rises = np.flatnonzero(np.diff(recording.channels["sck"].astype(int)) > 0)
    # From the fourth bit of command 01's first data byte, to the fourth of the last byte.
    result = decode(recording.cut(rises[19] - 1, rises[-5] + 3).sr(), warns=True)
    assert result["sent"] == [*commands_of(SOLOMON)[2:-1], b"\x10"]
    assert [re.search("(starts|ends) in mid-word|2 bytes", text)[0] for text in result["warnings"]] == [
        "starts in mid-word", "ends in mid-word", "2 bytes"]


def test_without_cs_an_interrupt_inside_a_word_loses_nothing(decode):
    board = Board(wires=3).play(SOLOMON[:4])
    board.bits(0x2c >> 4, 5)
    board.hold(500)
    board.bits(0x2c, 4)
    board.bits(0x136, 9)
    assert decode(board.play(SOLOMON[4:]).recording(["sck", "sda"]).sr())["sent"][2] == HEX("2c 36")


def test_a_word_that_lacks_a_clock_is_reported(decode):
    recording = Board().play(SOLOMON).recording(WIRES)
    rise = np.flatnonzero(np.diff(recording.channels["sck"].astype(int)) > 0)[300]
    recording.channels["sck"][rise:rise + 6] = 0
    result = decode(recording.sr(), warns=True)
    assert result["broken_words"] == 1 and result["sent"][-3:] == commands_of(SOLOMON)[-3:]


@pytest.mark.parametrize("kind", [Recording.sr, Recording.saleae_csv])
def test_a_low_sample_rate_draws_a_warning(decode, kind):
    result = decode(kind(Board(rate=6_000_000).play(SOLOMON).recording().cut(0, step=3)), warns=True)
    assert "sample rate is too low" in result["warnings"][0]
    assert result["sent"] == commands_of(SOLOMON)


def test_endless_status_polls_become_one_wait(decode):
    board = Board(busy_high=False).play(ULTRACHIP[:10])
    board.hold(1, busy=0)
    board.play([b"\x71"] * 300).hold(1, busy=1)
    result = decode(board.play([b"\x71", b"\x02"]).recording().sr())
    assert result["sent"].count(b"\x71") < 6 and result["refresh_ms"] > 10


@pytest.mark.parametrize("panel, wires", [(WINSTAR, 3), (UC8151, 4)])
def test_the_answers_of_a_chip_are_reads(epdctl, decode, panel, wires):
    sim = Sim(epdctl, panel, "--wires", wires)
    command = ["otp", "read"] if panel == WINSTAR else ["temp"]
    told = sim(*command, "--trace", "pins.vcd")
    sim(*command, "--trace", "trace.txt")
    result = decode("pins.vcd")
    traced = re.findall(r"^(?:read|fetch) .*# (?:[\w-]+: )?([0-9a-f ]+)$", Path("trace.txt").read_text(), re.MULTILINE)
    assert traced and [HEX(read["bytes"]) for read in result["reads"]] == [HEX(text) for text in traced]
    assert result["sent"] == commands_in("trace.txt")
    assert {read["celsius"] for read in result["reads"]} == {None, told.get("celsius")}
    sim("run", "out.txt")


WORD_TABLES = [
    ("Time [s], Analyzer Name, Decoded Protocol Result", "{time:.6f},SPI,MOSI: 0x{nine:03X}", 3),
    ("Time [s], Analyzer Name, Decoded Protocol Result", "{time:.6f},SPI,MOSI: 0x{byte:02X};  MISO: 0x{dc:02X}", 4),
    ("Time [s],Packet ID,MOSI,MISO", "{time:.6f},0,{nine},", 3),
    ('name,type,start_time,duration,"mosi","miso"',
     '"SPI","enable",{time:.6f},0.000001,,\n"SPI","result",{time:.6f},0.000001,0x{byte:02X},0x{dc:02X}', 4),
    ('name,type,start_time,duration,"mosi","miso"',
     '"the ""panel""\nbus","result",{time:.6f},0.000001,0x{byte:02X},0x{dc:02X}', 4)]


def write_words(heading, row, steps):
    words = [(index > 0, byte) for command in commands_of(steps) for index, byte in enumerate(command)]
    Path("words.csv").write_text("\n".join([heading, *(
        row.format(time=index * 1e-5, byte=byte, nine=is_data << 8 | byte, dc=255 * is_data)
        for index, (is_data, byte) in enumerate(words))]))
    return "words.csv"


@pytest.mark.parametrize("heading, row, wires", WORD_TABLES)
def test_saleaes_tables_of_words(decode, heading, row, wires):
    result = decode(write_words(heading, row, [*ULTRACHIP[:3], HEX("40 f6 80"), *ULTRACHIP[3:]]))
    assert [command for command in result["sent"] if command != b"\x40"] == commands_of(ULTRACHIP)
    assert (result["wires"], result["reads"][0]["celsius"]) == (wires, -9.5)


def test_words_without_dc_are_refused_with_the_remedy(refusal):
    assert "as its MISO" in refusal(write_words("Time [s],Packet ID,MOSI,MISO", "{time},0,0x{byte:02X},0x00", SOLOMON))


@pytest.mark.parametrize("steps", [SOLOMON, ULTRACHIP], ids=["solomon", "ultrachip"])
def test_the_picture_and_a_draft_that_shows_another(epdctl, steps):
    path = Board(busy_high=steps is SOLOMON).play(steps).recording().sr('a #1 "board".sr')
    epdctl("decode", path, "-o", "sent.png")
    assert np.array_equal(load("sent.png"), PICTURE)
    epdctl("decode", path, "-o", "sent.png", "--size", "21x16", "--flip", "v")
    assert np.array_equal(load("sent.png"), PICTURE[::-1, :21])
    assert epdctl.json("decode", path, "-o", "new.panel", "--size", "21x16", "--flip", "v")["warnings"] == []
    sim = Sim(epdctl, "new.panel")
    sim("show", save(noise((21, 16), 2), "other.png"))
    assert sim.shows("other.png")
    assert "guess" in sim.error("otp", "program", "other.png", "--confirm-burn", code=5)


@pytest.mark.parametrize("panel, inks", [
    (IL3895, (BLACK, WHITE)), ("waveshare-2in13b-v4", (BLACK, WHITE, RED)), ("waveshare-2in13bc", (BLACK, WHITE, RED)),
    ("waveshare-2in15g", (BLACK, WHITE, RED, (255, 255, 0)))])
def test_a_trace_leads_back_to_its_panel(epdctl, panel, inks):
    sim = Sim(epdctl, panel)
    shown = epdctl.json("panels", "show", panel)
    sim.size = shown["width"], shown["height"]
    sim("show", sim.picture(1, inks), "--trace", "trace.txt")
    size = ["--size", "{}x{}".format(*sim.size)]
    closest = epdctl.json("decode", "trace.txt", "-o", "sent.png", *size)["closest"][0]
    assert closest["same_registers"] == closest["registers"] and (closest["width"], closest["height"]) == sim.size
    assert sim.shows("sent.png")
    epdctl("decode", "trace.txt", "-o", "draft.panel", *size)
    draft = Sim(epdctl, "draft.panel", folder="other")
    draft("show", sim.picture(2, inks))
    assert draft.shows("picture-2.png")


def test_a_waveform_from_the_host_becomes_a_lut_file(epdctl, refusal):
    sim = Sim(epdctl, UC8151)
    sim("clear", "--trace", "trace.txt")
    epdctl("decode", "trace.txt", "-o", "seen.lut")
    tables = [command for command in commands_in("trace.txt") if 0x20 <= command[0] <= 0x24]
    assert len(tables) == 5 and commands_in_script("seen.lut")[:5] == tables
    sim("clear", "--lut", "seen.lut")
    assert "OTP" in refusal(Board().play(SOLOMON).recording().sr(), "-o", "none.lut")


def test_a_waveform_that_swaps_black_and_white_is_followed(epdctl):
    towards_black, towards_white = (HEX(f"{level} 20 00 00 00 01") + bytes(36) for level in ("40", "80"))
    tables = [b"\x20" + HEX("00 20 00 00 00 01") + bytes(38), b"\x21" + towards_black, b"\x22" + towards_black,
              b"\x23" + towards_white, b"\x24" + towards_white]
    commands = commands_of(ULTRACHIP)
    epdctl("decode", write_script(*commands[:5], HEX("00 3f"), *tables, *commands[5:]), "-o", "sent.png")
    assert np.array_equal(load("sent.png"), 255 - PICTURE)


def write_script(*commands):
    Path("steps.txt").write_text("".join(f"cmd {command.hex(' ')}\n" for command in commands))
    return "steps.txt"


def test_the_first_refresh_with_a_picture_is_chosen(epdctl, refusal):
    setup, refresh = commands_of(SOLOMON)[:7], [HEX("22 f7"), HEX("20")]
    patch = [HEX("44 0101"), HEX("45 0200 0300"), HEX("4e 01"), HEX("4f 0200"), HEX("24 0000")]
    path = write_script(*setup, b"\x24" + b"\xff" * 48, *refresh, b"\x24" + PLANE, *refresh, *patch, *refresh)
    result = epdctl.json("decode", path, "-o", "sent.png")
    assert (result["refresh"], result["refreshes"]) == (2, 3) and np.array_equal(load("sent.png"), PICTURE)
    epdctl("decode", path, "-o", "sent.png", "--refresh", 3)
    patched = PICTURE.copy()
    patched[2:4, 8:16] = 0
    assert np.array_equal(load("sent.png"), patched)
    assert "has 3" in refusal(path, "--refresh", 4)


def test_a_size_that_the_traffic_lacks_must_be_given(epdctl, refusal):
    path = write_script(*(command for command in commands_of(ULTRACHIP) if command[0] != 0x61))
    assert "--size" in refusal(path, "-o", "sent.png")
    assert "48 bytes" in refusal(path, "--size", "24x17")
    assert "122x250" in refusal(path, "--size", "24")
    epdctl("decode", path, "-o", "sent.png", "--size", "24x16")
    assert np.array_equal(load("sent.png"), PICTURE)


def test_a_draft_never_burns_and_may_take_another_controller(epdctl, refusal):
    path = write_script(*commands_of(SOLOMON)[:4], HEX("2a"), *commands_of(SOLOMON)[4:])
    result = epdctl.json("decode", path, "-o", "new.panel", "--controller", "SSD1681")
    assert "2a may burn" in result["warnings"][0] and "inherit ssd1681\n" in Path("new.panel").read_text()
    Sim(epdctl, "new.panel")("clear")
    assert "ssd16xx" in refusal(path, "--controller", "uc8151")


def test_a_script_with_names_needs_its_panel(epdctl, refusal):
    Path("named.txt").write_text("do init\nrefresh activate\n")
    assert "--panel" in refusal("named.txt")
    assert "refresh 20 " in epdctl("-p", WINSTAR, "decode", "named.txt", "-o", "-").stdout


def test_files_that_cannot_be_read_name_the_remedy(refusal):
    with zipfile.ZipFile("renamed.zip", "w") as archive:
        archive.writestr("meta.json", "{}")
    for name, content in {"session.sal": b"PK", "empty.vcd": b"", "back.vcd": b"""$var wire 1 a sck $end
            $var wire 1 b sda $end $enddefinitions $end\n#5 1a\n#4 0a\n#6""", "analog.csv": b"Time [s],A,B\n0,1,0\n1,0.4,1\n",
            "timeless.csv": b"samples,A,B\n0,1,0\n0,0,1\n0,1,1\n", "demo.c": b"char lut[] = {1, 2};", "my.panel": b"format 1\nsize 8x8",
            "cut.sr": Path(Board().play(SOLOMON).recording().sr()).read_bytes()[:-40]}.items():
        Path(name).write_bytes(content)
    for name, hint in [("session.sal", "Export Raw Data"), ("renamed.zip", ".sal"), ("empty.vcd", "empty"),
                       ("back.vcd", "line 4"), ("analog.csv", "line 3"), ("cut.sr", "damaged"), ("absent.sr", "cannot open"),
                       ("timeless.csv", "same time"), ("demo.c", "lut show"), ("my.panel", "--trace"),
                       (ROOT / "docs/images/demo-source.png", "no known kind"), (Board().recording().sr(), "sck")]:
        assert hint in refusal(name)
    assert "--format" in refusal("board.sr", "-o", "picture.jpg")
    assert "write over" in refusal("board.sr", "-o", "board.sr", "--format", "script")


def test_input_past_the_limits_is_refused(refusal):
    def with_stated_sizes(size):
        archive = bytearray(Path(Board().play(SOLOMON).recording().sr(block=20_000)).read_bytes())
        for entry in re.finditer(rb"PK\x01\x02.{42}logic", archive, re.DOTALL):
            struct.pack_into("<I", archive, entry.start() + 24, size)
        Path("board.sr").write_bytes(archive)
        return "board.sr"
    assert "limit of 8 GiB" in refusal(with_stated_sizes(0xf0000000))
    assert "damaged" in refusal(with_stated_sizes(100))
    Path("long.vcd").write_text("$")
    os.truncate("long.vcd", 9 << 30)
    assert "limit of 8 GiB" in refusal("long.vcd")


def test_edges_past_the_limit_are_refused(refusal):
    restless = np.tile(np.uint8([0, 1]), 1 << 21)
    assert "limit of 40 MiB" in refusal(Recording({f"D{index}": restless for index in range(11)}, 1000).dsl(block=1 << 20))


def test_send_outside_a_mode_points_at_the_mode(epdctl):
    Path("early.panel").write_text("format 1\ninherit ssd1680\nsize 24x16\n[init]\nsend new-ram bw\n")
    message = epdctl.json("panels", "check", "early.panel", code=2)["error"]["message"]
    assert "early.panel:5" in message and "[mode full]" in message and "planes.bin" not in message


REAL = [("Chroma21_two_color", "Chroma21", "il0376f", (104, 212), ["SCL", "SDA", "CS", "D/C", "Busy", "Reset"]),
        ("Chroma29_epd_two_color", "Chroma29", "il0376f", (128, 296), ["Clk", "MOSI", "nCS", "D/nC", "Busy", "nReset"]),
        ("Solum_EL022F6W4A", "Solum_EL022F6W4A", "jd79661", (160, 296), ["SCL", "SDA", "CS", "D/C", "Busy", "Reset"])]


@pytest.mark.parametrize("name, decoded, controller, size, channels", REAL, ids=[row[1] for row in REAL])
def test_real_captures(epdctl, decode, reference_data, name, decoded, controller, size, channels):
    path, is_undersampled = reference_data / f"hardware/{name}.dsl", decoded == "Chroma29"
    expected = commands_in_script(reference_data / f"hardware/{decoded}.decoded.txt")
    with zipfile.ZipFile(path) as named, zipfile.ZipFile("unnamed.dsl", "w") as unnamed:
        numbers = dict(re.findall(r"probe(\d) = (.*)", named.read("header").decode()))
        for member in named.namelist():
            content = named.read(member)
            unnamed.writestr(member, re.sub(rb"probe(\d) = .*", rb"probe\1 = \1", content) if member == "header" else content)
    result = decode("unnamed.dsl", warns=is_undersampled)
    assert [numbers[result["channels"][wire]["channel"]] for wire in WIRES] == channels
    result = decode(path, warns=is_undersampled)
    assert result["sent"] == expected and result["controller"].startswith(controller)

    epdctl("decode", path, "-o", "sent.png")
    plane = next(command[1:] for command in expected if command[0] == 0x10)
    codes = np.unpackbits(np.frombuffer(plane, np.uint8)).reshape(*size[::-1], 2) @ [2, 1]
    # The Chromas' waveforms end code 3 with a push towards black, as the eye of their zebra needs.
    is_black = codes == (3 if controller == "il0376f" else 0)
    if decoded == "Chroma29":
        reds = next(command[1:] for command in expected if command[0] == 0x13)
        is_red = np.unpackbits(np.frombuffer(reds, np.uint8)).reshape(size[::-1]) == 0
        assert np.array_equal((load("sent.png") == RED).all(2), is_red)
        is_black &= ~is_red
    assert np.array_equal((load("sent.png") == BLACK).all(2), is_black)

    epdctl("decode", path, "-o", "draft.panel")
    sim = Sim(epdctl, "draft.panel")
    sim("run", "out.txt")
    sim("show", save(noise(size), "other.png"))
    assert sim.shows("other.png")


def test_the_real_nine_bit_capture_shows_its_temperature(decode, reference_data):
    result = decode(reference_data / "hardware/betty-power-on-cycle.csv", warns=True)
    assert [(read["opcode"], read["bytes"], read["celsius"]) for read in result["reads"]] == [("40", "1900", 25)] * 2
    assert (result["wires"], result["family"], result["width"], result["height"]) == (3, "uc81xx", 240, 240)
