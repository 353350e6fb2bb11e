"""Waveforms in C and Python source, and the source that a dump takes by default."""
import subprocess
from pathlib import Path

import pytest
from conftest import ROOT
from sim import PANELS, UC8151, WINSTAR, Sim, commands_in

CASES = ROOT / "tests/cases"
V3 = "waveshare-2in13-v3"
TABLE = (CASES / "lut-array.want.bin").read_bytes()
STATES = [bytes([levels, 8, 8, 0, 0, 1]) for levels in (0x00, 0x60, 0x48, 0x84, 0x90)]
USUAL = "lut_vcom lut_ww lut_bw lut_wb lut_bb"


def c_array(name, data, size=""):
    return f"const uint8_t {name}[{size}] = {{ {', '.join(map(hex, data))} }};\n"


def c_arrays(names, tables=STATES):
    return "".join(map(c_array, names.split(), tables))


def show(epdctl, text, *args, name="driver.c", **options):
    Path(name).write_text(text)
    return epdctl.json("lut", "show", name, *args, **options)


def first_states(result):
    return [bytes.fromhex(result["raw"][opcode])[:6] for opcode in ("20", "21", "22", "23", "24")]


def test_a_c_array_is_the_same_as_its_bytes(epdctl):
    result = epdctl.json("lut", "show", CASES / "lut-array.c")
    assert (result["bytes"], result["frames"], result["warnings"]) == (TABLE.hex(), 24, [])


def test_c_is_read_as_a_compiler_reads_it(epdctl):
    source = r"""
        #ifndef GUARD
        #define GUARD
        #define T1 1 + 2 /* no parentheses */
        #define PAIR 7, \
                     8
        #define FAST 0
        #if FAST && 1
        #define T2 50
        #elif defined(GUARD)
        #define T2 (T1) * 010
        #else
        #define T2 70
        #endif
        #undef FAST
        #define FAST 9
        enum { T3 = 0x21 };
        const char *text = "char lut_no[] = { 1 }; /*";
        /* char lut_old[] = { 1 }; */
        const unsigned char lut[17][9] __attribute__((aligned(4))) = {
            { 12, 012, 0X12, 0b11, 12u, T1 * 2, T2, PAIR }, // 0x99, \
              0x98,
            { 0x40 + 0x28, 1 << 3 | 1, 7 / 2, 7 % 4, ~1, 9 - 2 - 3, FAST, T3 },
        #if 0
            { 1, don't },
        #endif
            { 5, },
        };
        #endif
    """
    Path("use.c").write_text(source + "#include <stdio.h>\nint main(void) { fwrite(lut, 1, sizeof lut, stdout); }")
    subprocess.run(["cc", "-w", "use.c"], check=True)
    compiled = subprocess.run(["./a.out"], check=True, capture_output=True).stdout
    assert show(epdctl, source)["bytes"] == compiled.hex()


@pytest.mark.parametrize("name", ["driver.py", "pasted.txt"])
def test_python_is_read_as_python_reads_it(epdctl, name):
    source = "\n".join([
        '"""lut_no = [1, 2]"""', "T1 = 4", "pins = (17, 25)",
        "lut = bytes([12, 0o12, 0x1_2, 0b11, 7 // 2, (T1 + 1) * 2,  # 0x99, it's ]",
        r"""    00]) + (b"\x80A\n\17" b'\\\'') + bytes((1, 2) * 3) + bytes([0] * (130 + T1))""", ""])
    names = {}
    exec(source, names)
    assert show(epdctl, source, name=name)["bytes"] == names["lut"].hex()


@pytest.mark.parametrize("name, text, hint", [
    ("a.c", "char lut[] = { 1,\n T9 };", '"T9" in line 2 has no value'),
    ("a.c", "char lut[] = { 1 2 };", "in the place of a comma"),
    ("a.c", "char lut[] = { 08 };", "no whole number in C"),
    ("a.c", "char lut[] = { 256 };", "not a byte"),
    ("a.c", "char lut[] = { 1 / 0 };", "no usable result"),
    ("a.c", "char lut[1] = { 1, 2 };", "declared with 1"),
    ("a.c", "char lut[] = { 1, 2", "ends inside"),
    ("a.c", "char lut[] = { 1,\n#ifdef FAST\n2,\n#endif\n};", "depends on another file"),
    ("a.c", "#ifdef FAST\n#define T 1\n#else\n#define T 2\n#endif\nchar lut[] = { T };", "several definitions"),
    ("a.c", "#define T T\nchar lut[] = { T };", "has no value"),
    ("a.c", "char lut[] = {" + "(" * 5000, "nested too deeply"),
    ("a.c", "".join(f"#define M{i} " + f"M{i + 1} " * 9 + "\n" for i in range(20)) + "M0", "too many statements"),
    ("a.c", "int main(void) { return 0; }", "no array"),
    ("a.c", c_array("lut", TABLE[:70]), "has 70 bytes"),
    ("a.rs", "pub const LUT: [u8; 2] = [1, 2];", "C or Python, the only languages"),
    ("a.py", "lut = bytes(4,)", "in the place of a list"),
    ("a.py", "lut = [012]", "no whole number in Python"),
    ("a.py", "lut = [1, 2][::-1]", "in the place of its end"),
    ("a.py", "lut = [1]\nlut += [2]", "line 2 may change it"),
    ("a.py", "lut = [0] * 4000000000", "over the limit"),
], ids=lambda value: value[:30])
def test_what_cannot_be_known_is_refused(epdctl, name, text, hint):
    Path(name).write_text(text)
    assert hint in Sim(epdctl).error("clear", "--lut", name, code=2)
    assert Sim(epdctl).is_untouched()


def test_several_waveforms_are_listed_and_chosen_by_name(epdctl):
    text = c_array("pins", [1, 2]) + c_array("WF_FULL", TABLE) + c_arrays(USUAL)
    assert "2 waveforms; choose one with --array: WF_FULL, lut" in show(epdctl, text, code=2)["error"]["message"]
    assert "one of WF_FULL" in show(epdctl, text, "--array", "full", code=2)["error"]["message"]
    assert show(epdctl, text, "--array", "WF_FULL")["bytes"] == TABLE.hex()
    for name in "lut", "lut_bw":
        assert first_states(show(epdctl, text, "--array", name)) == STATES
    assert "leave out --array" in epdctl("lut", "show", CASES / "lut-short.lut", "--array", "a", code=2).stderr


def test_arrays_of_one_name_are_numbered(epdctl):
    text = f"#ifdef FAST\n{c_array('lut', bytes(153))}#else\n{c_array('lut', TABLE)}#endif\n"
    assert "lut@1, lut@2" in show(epdctl, text, "--array", "lut", code=2)["error"]["message"]
    assert show(epdctl, text, "--array", "lut@2")["bytes"] == TABLE.hex()


@pytest.mark.parametrize("names, whole", [
    ("A_lut_vcom_dc A_lut_ww A_lut_bw A_lut_wb A_lut_bb", "A_lut"),
    ("lut_vcom1 lut_ww1 lut_bw1 lut_wb1 lut_bb1", "lut_1"),
    ("LUT_VCOM_V2 LUT_WW_V2 LUT_BW_V2 LUT_WB_V2 LUT_BB_V2", "LUT_V2"),
    ("lut_20_LUTC_quick lut_21_LUTWW_quick lut_22_LUTKW_quick lut_23_LUTWK_quick lut_24_LUTKK_quick", "lut_quick"),
    ("lut_R20_GC lut_R21_GC lut_R22_GC lut_R23_GC lut_R24_GC", "lut_GC"),
    ("LUT_VCOM_DC_A LUT_WHITE_TO_WHITE_A LUT_BLACK_TO_WHITE_A LUT_WHITE_TO_BLACK_A LUT_BLACK_TO_BLACK_A", "LUT_A"),
    ("LUT_FOR_VCOM LUT_W2W LUT_K2W LUT_W2K LUT_K2K", "LUT"),
    ("lut_vcom2 lutWhiteToWhite2 lutBlackToWhite2 lutWhiteToBlack2 lutBlackToBlack2", "lut_2"),
])
def test_five_tables_are_joined_by_their_names(epdctl, names, whole):
    backwards = "".join(reversed(c_arrays(names).splitlines(keepends=True)))
    result = show(epdctl, c_arrays(USUAL, [bytes(6)] * 5) + backwards, "--array", whole, "-p", UC8151)
    assert first_states(result) == STATES


def test_a_list_gives_the_order_for_other_names(epdctl):
    assert first_states(show(epdctl, c_arrays("e d c b a"), "--array", "a,b,c,d,e")) == STATES[::-1]


def test_a_driver_that_sends_bb_before_wb_is_followed(epdctl):
    result = show(epdctl, c_arrays(USUAL) + "void f() { send(0x23, lut_bb);\nsend(0x24, lut_wb); }")
    assert first_states(result) == [*STATES[:3], STATES[4], STATES[3]]
    assert "their names say the reverse" in result["warnings"][0]


def test_a_command_before_the_table_is_left_out(epdctl):
    result = show(epdctl, c_array("lut", b"\x32" + TABLE))
    assert result["bytes"] == TABLE.hex() and "command 32" in result["warnings"][0]


def command_list(*commands):
    return c_array("lut_code", b"".join(bytes([opcode, len(data), *data]) for opcode, data in commands) + b"\xfe")


def test_a_waveform_is_found_in_a_list_of_commands(epdctl):
    # With its 159 bytes, this list has the size of a table with voltages.
    result = show(epdctl, command_list((0x32, TABLE), (0x3c, b"\x05")), "-p", V3)
    assert result["raw"] == {"32": TABLE.hex()} and result["warnings"][0].endswith("left out: 3c")
    tables = [(0x20 + i, state + bytes(36)) for i, state in enumerate(STATES)]
    assert first_states(show(epdctl, command_list((0xff, b""), *tables[::-1]), "-p", UC8151)) == STATES


def test_the_voltages_in_a_list_of_commands_meet_the_guard(epdctl):
    Path("a.c").write_text(command_list((0x32, TABLE), (0x04, b"\x7f\x00\x32")))
    assert "04" in Sim(epdctl, V3).error("clear", "--lut", "a.c", code=6)


def test_short_tables_are_padded_and_sent_whole(epdctl):
    result = epdctl.json("lut", "show", CASES / "lut-short.lut")
    assert result["frames"] == 16 and "padded with zeros" in result["warnings"][0]
    Path("a.c").write_text(c_arrays(USUAL))
    assert "20 from 6 to 44" in Sim(epdctl, UC8151)("clear", "--lut", "a.c", "--trace", "t", clean=False)["warnings"][0]
    assert b"\x23" + STATES[3] + bytes(36) in commands_in("t")


def test_states_of_seven_bytes_tell_the_chip(epdctl):
    result = show(epdctl, c_arrays(USUAL, [bytes([1, 0x48, 0x88, 0, 0, 1, 1])] * 5))
    assert (result["layout"], len(result["raw"]["21"]) // 2) == ("uc8253", 42)


@pytest.mark.parametrize("text, hint", [
    (c_arrays(USUAL, [bytes(14)] * 5), "lut_vcom has 14 bytes"),
    (c_arrays(USUAL, STATES[:4]), "lacks table 24"),
])
def test_tables_that_do_not_make_this_chips_waveform_are_refused(epdctl, text, hint):
    Path("a.c").write_text(text)
    assert hint in Sim(epdctl, UC8151).error("clear", "--lut", "a.c", code=2)


@pytest.mark.parametrize("panel", PANELS)
def test_our_own_c_files_are_read_back(epdctl, panel):
    dumped = Sim(epdctl, panel)("lut", "dump", "-o", "lut_b.h")
    shown = epdctl.json("lut", "show", "lut_b.h")
    assert (shown["layout"], shown["raw"]) == (dumped["layout"], dumped["raw"])


def test_the_voltages_in_an_array_meet_the_guard(epdctl):
    Path("a.c").write_text(c_array("lut_safe", TABLE + bytes.fromhex("22 17 41 00 32 36")) +
                           c_array("lut_harmful", TABLE + bytes.fromhex("22 17 7f 00 32 36")))
    sim = Sim(epdctl, V3)
    assert "04" in sim.error("clear", "--lut", "a.c", "--array", "lut_harmful", code=6)
    assert sim.is_untouched()
    sim("clear", "--lut", "a.c", "--array", "lut_safe", "--trace", "t", clean=False)
    assert b"\x32" + TABLE in commands_in("t")


def test_a_bare_number_among_0x_values_draws_a_warning(epdctl):
    for data, count in ("0x80, 0, 05,\ndata 12, 13", 1), ("80 00 05\ndata 12 13", 0), ("0x80 0 5\ndata 0c 1f", 0):
        warnings = show(epdctl, f"layout ssd1680\ncmd 32 {data} 00*148", name="a.lut")["warnings"]
        assert ["a.lut:3: 12 lacks the 0x" in text and "0x0c" in text for text in warnings] == [True] * count
    assert "12 lacks the 0x" in Sim(epdctl, WINSTAR)("run", "-", input="cmd 0x4f 12 0x00")["warnings"][0]


# What the first release answered. It refused the other panels of its catalogue.
FROM_CHIP = """dke-depg0213bn winstar-waa0213a2 waveshare-2in13-v3 waveshare-2in13-v4 waveshare-2in13b-v4
    waveshare-2in13d waveshare-2in66 waveshare-2in66b waveshare-2in7-v2 waveshare-2in9-v2
    waveshare-2in9b-v4 waveshare-2in9d""".split()
FROM_DESCRIPTOR = "waveshare-1in54-v2 waveshare-1in54b-v1 waveshare-2in13-v1 waveshare-4in2".split()
# Their chips can be read, and their full refreshes send a table.
WITH_BOTH = "waveshare-4in2 waveshare-2in7 waveshare-2in7b waveshare-1in02 waveshare-2in13-v2".split()


def test_a_dump_keeps_its_released_source(epdctl):
    for panel in FROM_CHIP:
        assert epdctl.json("-p", panel, "-d", "sim", "lut", "dump")["source"] == "chip", panel
    for panel in {*FROM_DESCRIPTOR, *WITH_BOTH}:
        result = epdctl.json("-p", panel, "-d", "sim", "lut", "dump")
        assert result["source"] == "descriptor" and "simulation" not in result, panel


@pytest.mark.parametrize("args", [("--from", "chip"), ("--temp", 20), ("--sweep", "20..21")])
def test_a_question_about_the_otp_goes_to_the_chip(epdctl, args):
    for panel in WITH_BOTH:
        assert epdctl.json("-p", panel, "-d", "sim", "lut", "dump", *args)["source"] == "chip", panel
