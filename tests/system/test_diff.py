"""epdctl diff, on scripts whose differences are known by construction."""
import re
from pathlib import Path

import pytest
from sim import UC8151, WINSTAR, Sim, noise, save

SETUP = ["cmd 01 03 00 00", "cmd 11 03", "cmd 44 00 01", "cmd 45 00 00 03 00", "cmd 3c 05", "cmd 18 80"]
PLANE = ["cmd 4e 00", "cmd 4f 00 00", "cmd 24 00 11 22 33 44 55 66 77"]
REFRESH = ["cmd 22 f7", "cmd 20", "wait low"]
SOLOMON = "\n".join(["cmd 12", *SETUP, *PLANE, *REFRESH, ""])
ULTRACHIP = "cmd 06 17 17 17\ncmd 04\ncmd 00 1f\ncmd 61 10 00 02\ncmd 50 97\ncmd 13 00 11 22 33\ncmd 12\ncmd 02\n"


def ssd1680_table(**changes):
    """Section 6.7: 5 x 12 level bytes, 12 x (A B repeat C D repeat repeat), 6 rates, 3 gate bytes."""
    table = bytearray(153)
    table[0], table[12], table[60], table[61], table[144:150] = 0x60, 0x90, 10, 10, b"\x22" * 6
    for name, value in changes.items():
        table[int(name[2:])] = value
    return bytes(table)


def lut_text(table, settings="cmd 2c 36\n"):
    return f"format 1\nlayout ssd1680\ncmd 32 {table.hex(' ')}\n{settings}"


def write(a, b):
    for name, content in ("a", a), ("b", b):
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return "a", "b"


def differences(epdctl, a, b, *options):
    result = epdctl.json("diff", *write(a, b), *options, code=None)
    assert result["same"] == result["ok"] == (not result["differences"])
    assert result["ok"] or result["error"]["code"] == 1
    return result["differences"]


def pick(entry, keys):
    return [entry[key] for key in keys.split()]


def test_order_repeats_delays_reads_and_the_way_to_sleep_do_not_count(epdctl):
    rows = [f"cmd 4e 00\ncmd 4f 0{y} 00\ncmd 24 {0x22 * y:02x} {0x22 * y + 0x11:02x}" for y in (3, 1, 0, 2)]
    other = "\n".join(["cmd 2c 10", "cmd 12", "cmd 3c 80", "delay 20ms", *reversed(SETUP), *SETUP, "read 2f 1",
                       *rows, *REFRESH, "cmd 3c 01", "cmd 10 01"])
    assert differences(epdctl, SOLOMON, other) == []


@pytest.mark.parametrize("options", [(), ("-p", WINSTAR)])
def test_one_register_takes_a_few_lines_however_many_refreshes_have_it(epdctl, options):
    done = epdctl("diff", *write(SOLOMON * 40, SOLOMON.replace("3c 05", "3c 85") * 40), *options, code=1)
    assert done.stdout.splitlines()[1:] == ["At refreshes 1, 2, 3, 4, 5, 6 and 34 more:", "  3c border: 05 -> 85",
                                            "     kind: 0 -> 2  (0 a table, 1 a fixed level, 2 VCOM, 3 floating)"]


def test_a_register_that_one_file_lacks_or_sets_too_late_is_a_difference(epdctl):
    [found] = differences(epdctl, SOLOMON, SOLOMON.replace("cmd 3c 05\n", "") + "cmd 3c 05\n")
    assert pick(found, "kind opcode name a b refreshes") == ["register", "3c", "border", "05", None, [[1, 1]]]


def test_without_a_panel_the_names_are_those_of_the_nearest_controller(epdctl):
    Sim(epdctl, UC8151)("clear", "--trace", "t.txt")
    trace = Path("t.txt").read_text()
    [found] = differences(epdctl, trace, trace.replace("cmd 00 bf", "cmd 00 b7"))
    assert [pick(field, "name a b") for field in found["fields"]] == [["scan-up", 1, 0]]
    [found] = differences(epdctl, trace, re.sub(r"cmd 22 (..) ..", r"cmd 22 \1 33", trace))
    assert [pick(change, "tables group phases b") for change in found["phases"]] == [[["LUTBW"], 0, "A", 0x33]]


@pytest.mark.parametrize("options", [(), ("-p", WINSTAR)])
def test_a_script_may_call_registers_by_name(epdctl, options):
    assert differences(epdctl, SOLOMON.replace("cmd 3c", "cmd border"), SOLOMON, *options) == []


def test_a_panel_of_the_other_family_lends_no_names(epdctl):
    result = epdctl.json("-p", WINSTAR, "diff", *write(ULTRACHIP, ULTRACHIP.replace("50 97", "50 17")), code=1)
    assert result["differences"][0]["name"] == "data-interval" and WINSTAR in result["warnings"][0]
    assert [pick(found, "kind a b") for found in differences(epdctl, SOLOMON, ULTRACHIP)] == \
        [["family", "ssd16xx", "uc81xx"]]


@pytest.mark.parametrize("panel", [WINSTAR, UC8151])
def test_pixels_are_counted_and_placed_as_in_the_picture(epdctl, panel):
    sim = Sim(epdctl, panel)
    picture = noise(sim.size)
    sim("show", save(picture, "a.png"), "--trace", "a.txt")
    picture[30:37, 9:20] ^= 255
    sim("show", save(picture, "b.png"), "--trace", "b.txt")
    found = epdctl.json("diff", "a.txt", "b.txt", code=1)["differences"]
    assert {tuple(pick(plane, "kind pixels left right top bottom")) for plane in found} == {("plane", 77, 9, 19, 30, 36)}


@pytest.mark.parametrize("a, old, new, said", [
    (ULTRACHIP, "00 11 22 33", "00 11 22 32", "1 pixel differs, at x 15, y 1"),
    (ULTRACHIP, "00 11 22 33", "ff ee dd cc", "one is the negative of the other"),
    (ULTRACHIP, "00 11 22 33", "00 11 22", "16x2 at 0,0 (4 bytes) -> 3 bytes"),
    (ULTRACHIP, "cmd 13", "cmd 10", "not written -> 16x2"),
    (ULTRACHIP.replace("10 00 02", "20 00 02").replace("22 33", "22 33" + " 00" * 12), "11 22", "1f 22",
     "2 pixels differ, within x 6..7, y 0..0"),
    (ULTRACHIP.replace("cmd 61 10 00 02\n", ""), "11 22", "12 23", "2 of the bytes 1..2 differ"),
    (SOLOMON.replace("45 00 00 03", "45 00 00 09"), "4f 00", "4f 02", "16x4 at 0,0 (8 bytes) -> 16x4 at 0,2"),
    (ULTRACHIP, "cmd 04\n", "", "booster: on -> off"),
    (SOLOMON.replace("cmd 22 f7", "cmd 1a 64 00\ncmd 22 91\ncmd 20\ncmd 22 c7"), "22 91", "22 b1",
     "otp-waveform: mode 1 at 100 C -> mode 1 at the measured temperature"),
    (SOLOMON.replace("cmd 22 f7", "cmd a4 00\ncmd 91 03\ncmd 22 f7"), "91 03", "91 02", "entry-mode of the second chip"),
    ("cmd 99 " + "00 " * 20, "99 00", "99 01", "byte 0: 00 -> 01"),
])
def test_each_kind_of_difference_is_put_in_words(epdctl, a, old, new, said):
    assert said in epdctl("diff", *write(a, a.replace(old, new)), code=1).stdout


def test_planes_are_compared_by_address_whichever_way_y_counts(epdctl):
    downwards = SOLOMON.replace("11 03", "11 01").replace("45 00 00 03", "45 03 00 00").replace("4f 00", "4f 03")
    same_ram = downwards.replace("00 11 22 33 44 55 66 77", "66 77 44 55 22 33 00 11")
    assert {found["kind"] for found in differences(epdctl, SOLOMON, same_ram)} == {"register"}
    assert "plane" in {found["kind"] for found in differences(epdctl, SOLOMON, downwards)}


def test_a_given_size_turns_bytes_into_pixels(epdctl):
    sizeless = ULTRACHIP.replace("cmd 61 10 00 02\n", "")
    [found] = differences(epdctl, sizeless, sizeless.replace("22 33", "a2 33"), "--size", "16x2")
    assert pick(found, "pixels left top") == [1, 0, 1]


@pytest.mark.parametrize("wires", [3, 4])
def test_a_recording_of_the_pins_means_the_same_as_the_trace(epdctl, wires):
    sim = Sim(epdctl, WINSTAR, "--wires", wires)
    for trace in "pins.vcd", "steps.txt":
        sim("pattern", "edges", "--trace", trace)
    assert epdctl.json("diff", "pins.vcd", "steps.txt")["compared"] == [[1, 1]]


def test_an_extra_refresh_is_one_difference_and_the_others_find_their_partners(epdctl):
    clear = SOLOMON.replace("00 11 22 33 44 55 66 77", "ff*8")
    second = SOLOMON.replace("66 77", "66 00")
    demo, mine = clear + SOLOMON + clear + second + clear, SOLOMON + second
    result = epdctl.json("diff", *write(demo, mine), code=1)
    assert result["compared"] == [[2, 1], [4, 2]]
    assert [pick(found, "kind a b") for found in result["differences"]] == [["refreshes", 5, 2]]
    assert differences(epdctl, demo, mine, "--refresh", "4,2") == []
    assert differences(epdctl, demo, mine, "--refresh", "2")[0]["pixels"] == 6
    assert "its last is number 2" in epdctl("diff", "a", "b", "--refresh", "3", code=2).stderr


def test_files_without_a_refresh_are_compared_at_their_ends(epdctl):
    [found] = differences(epdctl, "cmd 11 03\ncmd 3c 05\n", "cmd 3c 05\ncmd 11 01\n")
    assert (found["refreshes"], found["fields"][0]["name"]) == ([[0, 0]], "y-rises")


ALL = [f"LUT{number}" for number in range(5)]


@pytest.mark.parametrize("change, expected", [
    ({"at12": 0x50}, [["LUT1"], 0, "A", "level", "low", "high"]),
    ({"at61": 12}, [ALL, 0, "B", "frames", 10, 12]),
    ({"at62": 2}, [ALL, 0, "AB", "runs", 1, 3]),
    ({"at66": 1}, [ALL, 0, None, "runs", 1, 2]),
    ({"at74": 7}, [ALL, 2, None, "frames", 0, 7]),
])
def test_waveforms_are_compared_by_phase(epdctl, change, expected):
    [found] = differences(epdctl, lut_text(ssd1680_table()), lut_text(ssd1680_table(**change)))
    assert [pick(phase, "tables group phases what a b") for phase in found["phases"]] == [expected]
    assert found["other_bytes"] == []


def test_phases_that_never_run_do_not_count_but_rates_gates_and_voltages_do(epdctl):
    base = lut_text(ssd1680_table())
    assert differences(epdctl, base, lut_text(ssd1680_table(at0=0x6F, at5=0xAA, at65=3, at73=9))) == []
    waveform, vcom = differences(epdctl, base, lut_text(ssd1680_table(at144=0x32, at150=1), "cmd 2c 40"))
    assert [pick(byte, "byte a b") for byte in waveform["other_bytes"]] == [[144, "22", "32"], [150, "00", "01"]]
    assert pick(vcom, "name a b") == ["vcom", "36", "40"]


def test_a_lut_file_is_compared_with_raw_bytes_a_pipe_or_the_table_in_a_trace(epdctl):
    table, other = ssd1680_table(), ssd1680_table(at60=1)
    assert "only tables" in epdctl("diff", *write(table, lut_text(table))).stderr
    epdctl("diff", "-", "a", input=lut_text(table))
    epdctl("diff", "-", "a", input=lut_text(other), code=1)
    trace = SOLOMON + SOLOMON.replace("cmd 22 f7", f"cmd 32 {table.hex(' ')}\ncmd 2c 36\ncmd 22 c7")
    assert differences(epdctl, lut_text(table), trace) == []
    assert pick(differences(epdctl, trace, lut_text(other))[0], "kind refreshes") == ["waveform", [[2, 0]]]
    assert differences(epdctl, lut_text(table), SOLOMON)[0]["b"] is None


def test_an_array_in_source_code_is_chosen_by_name(epdctl):
    tables = {"lut_full": ssd1680_table(), "lut_fast": ssd1680_table(at60=1)}
    Path("driver.c").write_text("".join(f"const uint8_t {name}[] = {{ {', '.join(map(hex, table))} }};\n"
                                        for name, table in tables.items()))
    Path("mine.lut").write_text(lut_text(tables["lut_fast"]))
    assert "--array" in epdctl("diff", "driver.c", "mine.lut", code=2).stderr
    epdctl("diff", "driver.c", "mine.lut", "--array", "lut_fast")
    epdctl("diff", "driver.c", "mine.lut", "--array", "lut_full", code=1)


@pytest.mark.parametrize("content, hint", [
    ("", "b: it is empty"), ("delay 1ms\n", "b has no commands"), ("cmd 12\ncmd zz\n", "b:2"), ("format 1\nlayout ssd1680\ncmd 32 00\n", "lost or doubled line"),
    (SOLOMON + "cmd 20\n" * 1000, "at most 1000"), (bytes(range(256)), "no known kind"),
], ids=range(6))
def test_a_bad_file_is_exit_2_and_no_verdict(epdctl, content, hint):
    result = epdctl.json("diff", *write(SOLOMON, content), code=2)
    assert hint in result["error"]["message"] and "same" not in result


@pytest.mark.parametrize("panel", ["waveshare-2in13-v3", "waveshare-7in5-v2", "waveshare-7in3f"])
def test_our_traffic_means_the_same_as_the_vendors(epdctl, reference_data, panel):
    folder = reference_data / "captures" / panel
    Sim(epdctl, panel)("show", folder / "picture.png", "--trace", "mine.txt")
    epdctl("diff", folder / "bus.txt", "mine.txt")


@pytest.mark.parametrize("name", ["Chroma21_two_color", "Chroma29_epd_two_color", "Solum_EL022F6W4A"])
def test_a_real_capture_means_the_same_as_its_script(epdctl, reference_data, name):
    capture = reference_data / "hardware" / f"{name}.dsl"
    epdctl("decode", capture, "-o", "script.txt")
    assert epdctl.json("diff", capture, "script.txt")["compared"][0] == [1, 1]
