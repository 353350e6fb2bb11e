"""Everything that changes OTP, and the guard before it."""
import json
from pathlib import Path

import pytest

from sim import BURN, DKE, IL3895, UC8151, WINSTAR, Sim, Terminal, commands_in

USER_ID = "0102030405060708090a"
SWITCHED_VPP = ("--confirm-burn", "--vpp", "external", "--pins", "vpp=C0")


def otp(sim):
    return bytes.fromhex(sim("otp", "read")["bytes"])


@pytest.mark.parametrize("supply", [BURN, SWITCHED_VPP], ids=str)
@pytest.mark.parametrize("wires", [3, 4])
def test_vcom_is_burnt_and_every_other_field_kept(epdctl, wires, supply):
    sim = Sim(epdctl, DKE, "--wires", wires)
    sim("otp", "user-id", USER_ID, *supply)
    before = otp(sim)

    result = sim("vcom", "program", "-1.35", *supply, "--trace", "trace")

    assert (result["outcome"], result["volts"]) == ("burnt", -1.35)
    assert Path(result["backup"]).read_bytes() == before
    assert otp(sim) == bytes([before[0] | 0x80, 0x36]) + before[2:]
    assert commands_in("trace").count(b"\x2a") == 1
    assert sim("otp", "user-id")["user_id"] == USER_ID


def test_an_outside_supply_need_not_be_switched_for_vcom(epdctl):
    result = Sim(epdctl)("vcom", "program", "-1.35", *SWITCHED_VPP[:3], "--trace", "trace", clean=False)
    assert (result["outcome"], result["violations"]) == ("burnt", [])
    assert 0x39 not in {command[0] for command in commands_in("trace")}


def test_an_equal_value_burns_nothing_and_a_spent_slot_is_refused(epdctl):
    sim = Sim(epdctl)
    assert sim("vcom", "program", "measured", *BURN, faults="vcom=-1.1", clean=True)["volts"] == -1.1
    assert sim("vcom", "program", "-1.1", *BURN)["outcome"] == "unchanged"
    assert sim.report()["burns"] == 0
    assert "slot is spent" in sim.error("vcom", "program", "-1.2", *BURN, code=6)
    assert sim.report()["burns"] == 0


@pytest.mark.parametrize("supply", [BURN, SWITCHED_VPP], ids=str)
def test_a_blank_default_slot_is_used_before_the_spare_one(epdctl, supply):
    sim = Sim(epdctl)
    blank = {"faults": "blank-vcom", "clean": True}
    before = bytes.fromhex(sim("otp", "read", **blank)["bytes"])
    assert sim("vcom", "program", "-1.5", *supply, **blank)["simulation"]["burns"] == 1
    assert otp(sim) == b"\x00\x3c" + before[2:]
    sim("vcom", "program", "-1.6", *supply, **blank)
    assert otp(sim) == b"\x80\x40" + before[2:]
    assert "slot is spent" in sim.error("vcom", "program", "-1.7", *supply, code=6)


def test_the_ssd1677_has_no_spare_slot(epdctl):
    sim = Sim(epdctl, "waveshare-4in26")
    assert "slot is spent" in sim.error("vcom", "program", "-3.5", *SWITCHED_VPP, code=6)
    sim("vcom", "program", "-3.5", *SWITCHED_VPP, faults="blank-vcom", clean=True)
    assert otp(sim)[:2] == b"\x00\x8c"


@pytest.mark.parametrize("panel", ["waveshare-2in13-v4", "waveshare-1in54-v2", "waveshare-4in2-v2"])
def test_other_chips_burn_vcom_and_keep_a_factory_user_id(epdctl, panel):
    sim = Sim(epdctl, panel)
    sim("vcom", "program", "-1.5", *SWITCHED_VPP, faults="user-id=44000400250001782b0e", clean=True)
    image = otp(sim)
    assert (image[:2].hex(), image[11:].hex()) == ("803c", "44000400250001782b0e")


@pytest.mark.parametrize("panel", ["waveshare-2in13-v2", "waveshare-2in15b", "waveshare-1in54b-v2",
                                   "waveshare-2in9", "waveshare-13in3k", "waveshare-7in5-hd",
                                   "adafruit-2in13-mono-ssd1675", "adafruit-2in13-mono-ssd1680-legacy"])
def test_a_chip_that_is_uncertain_or_unreadable_is_not_burnt(epdctl, panel):
    sim = Sim(epdctl, panel)
    sim("vcom", "program", "-1.5", *SWITCHED_VPP, code=5)
    assert sim.is_untouched()


def test_a_unit_whose_user_id_names_another_chip_is_not_burnt(epdctl):
    """The ID is a real SSD1677's, and that chip has no spare VCOM slot."""
    sim = Sim(epdctl, "waveshare-2in13-v4")
    message = sim.error("vcom", "program", "-1.5", *SWITCHED_VPP, faults="user-id=cafe0016770210010091", code=6)
    assert "names the SSD1677" in message and sim.report()["burns"] == 0


# A panel for each chip that burns, and the chips that could be under it instead.
SOLOMON = {"ssd1680": WINSTAR, "il3897": "gooddisplay-gdeh0213b72", "ssd1675b": "gooddisplay-gdeh0213b73",
           "ssd1681": "waveshare-1in54-v2", "ssd1683": "waveshare-4in2-v2", "ssd1677": "waveshare-4in26",
           "ssd1619a": None, "ssd1685": None}


@pytest.mark.parametrize("named", [chip for chip in SOLOMON if SOLOMON[chip]])
@pytest.mark.parametrize("wires", [4, pytest.param(3, marks=pytest.mark.slow)])
def test_no_other_solomon_chip_is_burnt(epdctl, named, wires):
    for fitted in SOLOMON:
        result = epdctl.json("-p", SOLOMON[named], "-d", "sim", "--wires", wires, "vcom", "program", "-1.4",
                             *SWITCHED_VPP, "--sim-fault", f"blank-vcom,chip={fitted}",
                             code=0 if fitted == named else 6)
        assert result["simulation"]["burns"] == (fitted == named)
        assert fitted == named or f"does not answer like the {named.upper()}" in result["error"]["message"]


@pytest.mark.parametrize("panel, fitted", [
    (UC8151, "uc8171"), (UC8151, "uc8179"), ("gooddisplay-gdew042t2", "uc8151"),
    ("gooddisplay-gdew042t2", "il91874"), ("gooddisplay-gdew027w3", "uc8176"), ("gooddisplay-gdew075t7", "uc8171"),
    ("gooddisplay-gdew0371w7", "uc8179"), (UC8151, "jd79653a"), ("gooddisplay-gdew042t2", "jd79653a")])
def test_no_other_ultrachip_is_burnt(epdctl, panel, fitted):
    sim = Sim(epdctl, panel, "--sim-fault", f"chip={fitted}")
    image = bytearray.fromhex(sim("otp", "read", clean=False)["bytes"])
    image[0x700] = 0
    Path("image").write_bytes(image)
    assert "does not answer like" in sim.error("otp", "program", "image", *SWITCHED_VPP, code=6, clean=False)
    assert sim.report()["burns"] == 0


@pytest.mark.parametrize("fault, words", [("one-vcom-slot", "keeps -2 V (code 50) for good"),
                                          ("burn-fails", "run the same command again")])
def test_no_vcom_is_sent_unless_the_spare_slot_reads_blank(epdctl, fault, words):
    sim = Sim(epdctl)
    result = sim("vcom", "program", "-1.4", *SWITCHED_VPP, "--trace", "trace", faults=fault, code=1, clean=True)
    assert result["outcome"] == "mismatch" and words in result["error"]["message"]
    assert b"\x2a" not in commands_in("trace")
    assert sim("vcom", "get", faults=fault)["volts"] == -2


def test_the_il3897_is_burnt_as_its_datasheet_says(epdctl):
    Path("mine.panel").write_text("format 1\ninherit waveshare-2in13-v2\ncan vcom-program")
    sim = Sim(epdctl, "mine.panel")
    assert "--vpp external" in sim.error("vcom", "program", "-1.5", *BURN, code=5)
    result = sim("vcom", "program", "-1.5", *SWITCHED_VPP, "--trace", "trace")
    assert result["overridden_by_waveform"] is False
    sent = commands_in("trace")
    burn = sent[sent.index(b"\x36") - 5:sent.index(b"\x2a") + 3]
    assert [command.hex() for command in burn] == [
        "7454", "7e3b", "2280", "20", "3780" + otp(sim)[2:].hex(), "36", "2201", "20",
        "12", "7454", "7e3b", "2280", "20", "2c3c", "2a", "2201", "20"]


def test_a_reset_without_command_12_does_not_hide_a_used_slot(epdctl):
    Path("mine.panel").write_text(f"format 1\ninherit {WINSTAR}\n[reset]\ndo hard-reset")
    sim = Sim(epdctl, "mine.panel")
    sim("vcom", "program", "-1.5", *SWITCHED_VPP)
    assert otp(sim)[:2] == b"\x80\x3c"


def test_the_internal_supply_burns_with_the_booster_on(epdctl):
    """The order of the SSD1683's command 17."""
    plan = Sim(epdctl)("vcom", "program", "-1.5", "--dry-run", "--vpp", "internal", faults="blank-vcom")
    assert [line[4:] for line in plan["traffic"] if line.startswith("cmd")] == [
        "12", "39 03", "22 c0", "20", "2c 3c", "2a", "22 03", "20", "39 00"]


@pytest.mark.parametrize("faults, overridden", [(None, True), ("blank-vcom", True),
                                                ("waveform-keeps-vcom", False)])
def test_a_dry_run_finds_whether_a_waveform_replaces_the_vcom(epdctl, faults, overridden):
    plan = Sim(epdctl)("vcom", "program", "-1.5", "--dry-run", faults=faults, clean=True)
    assert (plan["overridden_by_waveform"], plan["simulation"]["burns"]) == (overridden, 0)


def test_a_user_id_keeps_its_set_bits_and_the_vcom_slot(epdctl):
    sim = Sim(epdctl)
    before = otp(sim)
    sim("otp", "user-id", *"01 02 03 04 05 06 07 08 09 0a".split(), *BURN)
    assert otp(sim) == before[:11] + bytes.fromhex(USER_ID)
    assert "cannot be restored" in sim.error("otp", "user-id", "00" + USER_ID[2:], *BURN, code=6)
    assert "10 bytes" in sim.error("otp", "user-id", "0102", *BURN, code=2)


@pytest.mark.parametrize("flags", [[], ["--confirm-burn"], ["--vpp", "internal"]], ids=str)
def test_a_burn_needs_confirmation_and_a_supply(epdctl, flags):
    sim = Sim(epdctl)
    sim("vcom", "program", "-1.5", *flags, code=6, input="BURN\n")
    assert sim.is_untouched()


@pytest.mark.parametrize("answer, code, burns", [("BURN\n", 0, 2), ("y\n", 6, 0), ("\x04", 6, 0)])
def test_a_terminal_asks_for_a_word(epdctl, answer, code, burns):
    sim = Sim(epdctl)
    terminal = Terminal(sim, "vcom", "program", "-1.5", "--vpp", "internal")
    terminal.expect("Old:").expect("-1.5 V").expect("No datasheet or driver shows the whole sequence").expect("Type BURN")
    assert terminal.type(answer).finish() == code
    assert sim.report()["burns"] == burns


def test_a_dry_run_prints_what_the_burn_then_sends(epdctl):
    sim = Sim(epdctl)
    planned = sim("vcom", "program", "-1.5", "--dry-run", "--vpp", "internal")["traffic"]
    assert sim.report()["burns"] == 0 and "cmd 2a" in planned
    sim("vcom", "program", "-1.5", *BURN, "--trace", "trace")
    sent = (line.split("#")[0].strip() for line in Path("trace").read_text().splitlines())
    assert "\n".join(planned) in "\n".join(filter(None, sent))


def test_a_burn_that_does_not_take_is_exit_1_and_not_repeated(epdctl):
    result = Sim(epdctl)("vcom", "program", "-1.5", *BURN, "--trace", "trace", faults="burn-fails,blank-vcom",
                         code=1, clean=True)
    assert result["outcome"] == "mismatch" and commands_in("trace").count(b"\x2a") == 1


@pytest.mark.parametrize("fault", ["sda-unwired", "sda-high", "sda-low", "flip-bits=20", "no-panel",
                                   "chip=uc8151", "chip=il3895"])
def test_nothing_is_burnt_without_trustworthy_reads(epdctl, fault):
    result = Sim(epdctl)("vcom", "program", "-1.5", *BURN, faults=fault, code=4)
    assert result["simulation"]["burns"] == 0


def test_nothing_is_burnt_while_busy_is_stuck_at_idle(epdctl):
    sim = Sim(epdctl)
    assert "BUSY" in sim.error("vcom", "program", "-1.5", *BURN, faults="busy-low", code=4)
    assert sim.report()["burns"] == 0
    sim = Sim(epdctl, UC8151)
    Path("image").write_bytes(otp(sim)[:0xF00] + bytes(0x100))
    assert "BUSY" in sim.error("otp", "program", "image", *SWITCHED_VPP, faults="busy-high", code=4)
    assert sim.report()["burns"] == 0


def test_an_interrupted_vcom_burn_fails_the_test_and_can_be_finished(epdctl):
    sim = Sim(epdctl)
    steps = sim("vcom", "program", "-1.5", "--dry-run", "--vpp", "internal")["traffic"]
    sim("run", "-", *BURN, input="\n".join(steps[:steps.index("cmd 2a")]))
    assert "vcom" in sim.error("test", code=1)
    assert sim("vcom", "program", "-1.5", *BURN)["simulation"]["burns"] == 1
    assert sim("vcom", "get")["volts"] == -1.5


def test_a_code_that_the_datasheet_does_not_list_is_pointed_out(epdctl):
    assert "100 mV" in Sim(epdctl)("vcom", "program", "-1.35", "--dry-run")["warnings"][0]
    assert Sim(epdctl)("vcom", "program", "-1.3", "--dry-run")["warnings"] == []


def test_nothing_is_burnt_on_a_low_supply(epdctl):
    sim = Sim(epdctl)
    assert "3.3 V" in sim.error("vcom", "program", "-1.5", *BURN, faults="low-supply", code=6, clean=True)
    assert sim.report()["burns"] == 0


def test_nothing_is_burnt_without_a_backup_or_a_log(epdctl):
    sim = Sim(epdctl)
    sim("vcom", "program", "-1.5", *BURN, "--log", "missing/log.jsonl", code=2)
    sim("sleep")
    Path("desk/otp-backups").write_text("in the way")
    assert "no backup" in sim.error("vcom", "program", "-1.5", *BURN, code=2)
    assert sim.report()["burns"] == 0


@pytest.mark.parametrize("wires", [3, 4])
def test_an_otp_image_is_burnt_with_switched_outside_vpp(epdctl, wires):
    sim = Sim(epdctl, UC8151, "--wires", wires)
    image = bytearray(otp(sim))
    image[0xF00] &= 0x5A
    Path("image").write_bytes(image)
    assert "7.75 V" in sim.error("otp", "program", "image", *BURN, code=5)
    assert "vpp=C0" in sim.error("otp", "program", "image", *SWITCHED_VPP[:3], code=6, clean=False)
    assert sim("otp", "program", "image", *SWITCHED_VPP)["outcome"] == "burnt"
    assert otp(sim) == image

    image[0xF00] = 0xFF
    Path("image").write_bytes(image)
    assert "0xf00" in sim.error("otp", "program", "image", *SWITCHED_VPP, code=6)
    Path("image").write_bytes(image[:100])
    sim("otp", "program", "image", *SWITCHED_VPP, code=2)


@pytest.mark.parametrize("panel, opcode", [*((WINSTAR, code) for code in "08 2a 30 36 39".split()),
                                           ("waveshare-4in2-v2", "16"), ("waveshare-4in2-v2", "17"),
                                           (IL3895, "2a"), (UC8151, "a0"), (UC8151, "burn-otp")])
def test_raw_burning_opcodes_are_refused_before_the_first_byte(epdctl, panel, opcode):
    sim = Sim(epdctl, panel)
    Path("script").write_text(f"delay 1ms\ndo init\ncmd {opcode}")
    Path("mine.panel").write_text(f"format 1\ninherit {panel}\n[sleep]\ncmd {opcode}")
    sim("reg", "write", opcode, code=6)
    assert "script:3" in sim.error("run", "script", code=6)
    assert "mine.panel:4" in sim.error("clear", "-p", "mine.panel", code=6)
    assert sim.is_untouched()
    sim("shell", "--trace", "trace", input=f"cmd {opcode}\n", code=6)
    assert {command[0] for command in commands_in("trace")} <= {0x12, 0x10, 0x07}


def test_a_confirmed_script_may_burn(epdctl):
    sim = Sim(epdctl)
    Path("script").write_text("\n".join(sim("otp", "user-id", USER_ID, "--dry-run", "--vpp", "internal")["traffic"]))
    sim("run", "script", *BURN)
    assert sim("otp", "user-id")["user_id"] == USER_ID


def test_the_shell_asks_again_for_each_burning_line(epdctl):
    terminal = Terminal(Sim(epdctl), "shell", "--vpp", "internal")
    terminal.prompt().type("cmd 39 03\n").expect("Type BURN").type("BURN\n")
    terminal.prompt().type("cmd 36\n").expect("Type BURN").type("no\n")
    assert terminal.expect("nothing was burnt").prompt().type("quit\n").finish() == 0
    assert Sim(epdctl).report()["burns"] == 0


def test_a_serial_is_burnt_as_text_and_read_back(epdctl):
    sim = Sim(epdctl)
    assert sim("otp", "user-id")["text"] is None
    sim("otp", "user-id", "--text", "00123\r", *BURN, "--log", "log")
    assert otp(sim)[11:] == b"00123\0\0\0\0\0" and sim("otp", "user-id")["text"] == "00123"
    assert '"serial":"00123"' in Path("log").read_text()
    assert sim.text("-q", "otp", "user-id").stdout == "30303132330000000000\n"


@pytest.mark.parametrize("args, code, words", [
    (["ABCDEFGHIJK", *BURN], 2, "10 characters"), (["Aé", *BURN], 2, "ASCII"), (["A\t1", *BURN], 2, "control"),
    (["A", "01", *BURN], 2, "not both"), (["ABCDEFGHIJ"], 6, "--confirm-burn")])
def test_a_text_that_is_no_user_id_or_has_no_consent_is_refused(epdctl, args, code, words):
    sim = Sim(epdctl)
    assert words in sim.error("otp", "user-id", "--text", *args, code=code) and sim.is_untouched()


@pytest.mark.parametrize("command", [("run", "-"), ("shell",)], ids=" ".join)
def test_the_waveform_flash_can_be_woken_but_not_erased_without_consent(epdctl, command):
    sim = Sim(epdctl, "waveshare-7in5", "--trace", "trace")
    sim.text(*command, input="cmd 65 01\ncmd ab\ncmd 65 00\ncmd 06 c7 cc 28\n")
    erase = "cmd 65 01\ncmd 06\ncmd c7\n"
    assert "command 06" in sim.text(*command, input=erase, code=6).stderr
    assert b"\x06" not in commands_in("trace")
    sim.text(*command, *BURN, input=erase)
    assert b"\xc7" in commands_in("trace")


def test_a_flash_left_open_is_closed_before_the_power_goes_off(epdctl):
    Sim(epdctl, "waveshare-7in5")("run", "-", "--trace", "trace", input="do init\ncmd 65 01\n")
    assert commands_in("trace")[-4:] == [b"\x65\x01", b"\x65\x00", b"\x02", b"\x07\xa5"]


def test_the_il3897_burns_only_the_codes_of_its_own_table(epdctl):
    """Page 26 of its datasheet, from -0.2 to -3 V."""
    table = bytes.fromhex("08 0b 10 14 17 1b 20 24 28 2c 2f 34 37 3c 40 44 48 4b 50 54 58 5b 5f 64 68 6c 6f 73 78")
    sim = Sim(epdctl, SOLOMON["il3897"])
    for tenths, code in enumerate(table, 2):
        plan = sim("vcom", "program", -tenths / 10, "--dry-run")
        assert (plan["code"], plan["volts"], plan["warnings"]) == (code, -tenths / 10, [])
    plan = sim("vcom", "program", "-1.23", "--dry-run")
    assert plan["code"] == 0x2F and "unavailable" in plan["warnings"][-1]
    assert sim("vcom", "program", "measured", *SWITCHED_VPP)["code"] == 0x37
    assert sim("vcom", "get", "--from", "chip")["volts"] == -1.4


@pytest.mark.parametrize("chip, codes, faults", [
    ("ssd1680", "23 4b 33", ["vsh2", "vsl"]), ("ssd1680", "ce 23 32", ["vsh2"]), ("ssd1680", "23 ce 32", []),
    ("ssd1680", "41 41 32", []), ("ssd1681", "a8 a9 32", ["vsh2"]), ("ssd1677", "41 41 32", ["vsh2"]),
    ("ssd1675b", "23 4b 32", []), ("il3897", "23 4b 33", ["vsl"])])
def test_the_rules_between_source_voltages_are_those_of_each_datasheet(epdctl, chip, codes, faults):
    result = Sim(epdctl, SOLOMON[chip])("reg", "write", "04", *codes.split(), clean=False)
    for said in result["warnings"], result["violations"]:
        assert [name for name in ("vsh2", "vsl") if f"sets {name}" in " ".join(said).lower()] == faults


def test_a_waveform_that_breaks_those_rules_is_refused(epdctl):
    sim = Sim(epdctl)
    sim("lut", "dump", "-o", "mine.lut")
    Path("mine.lut").write_text(Path("mine.lut").read_text().replace("cmd 04 41 a8", "cmd 04 23 4b"))
    assert "higher voltage than vsh1" in sim.error("clear", "--lut", "mine.lut", code=6)


@pytest.mark.parametrize("start", [None, b"\xa5\xa5", b"\xff" * 0x1800], ids=["factory", "version-a5", "blank"])
def test_a_uc8171_is_read_and_burnt_with_or_without_a_dummy_byte(epdctl, start):
    sim = Sim(epdctl, "gooddisplay-gdew0371w7")
    Path("start").write_bytes(start or b"")
    image = bytearray.fromhex(sim("otp", "read", faults="otp=start")["bytes"])
    assert sim("otp", "read", faults="otp-dummy")["bytes"] == image.hex()
    image[0], image[0xE00] = 0xA5, 0x12
    Path("image").write_bytes(image)
    sim("otp", "program", "image", *SWITCHED_VPP, faults="otp-dummy", clean=True)
    assert otp(sim) == image


def test_bits_that_are_burnt_already_are_sent_as_ones(epdctl):
    sim = Sim(epdctl, UC8151)
    image = bytearray(otp(sim))
    assert image[1] == 0x21
    image[1] = 0x01
    Path("image").write_bytes(image)
    sim("otp", "program", "image", *SWITCHED_VPP, "--trace", "trace")
    assert b"\x10\xff\xdf" + b"\xff" * 0xFFE in commands_in("trace") and otp(sim) == image


@pytest.mark.parametrize("panel, words", [("gooddisplay-gdew042t2", "lost for good"),
                                          ("gooddisplay-gdew027w3", "lost for good"), (UC8151, "second bank")])
def test_destroying_the_check_code_says_what_is_lost(epdctl, panel, words):
    sim = Sim(epdctl, panel)
    Path("image").write_bytes(b"\0" + otp(sim)[1:])
    assert words in sim.error("otp", "program", "image", *SWITCHED_VPP, code=6)
    assert words in sim.text("otp", "program", "image", *SWITCHED_VPP, "--force").stderr


def test_the_gd7965_is_not_said_to_lack_an_internal_supply(epdctl):
    sim = Sim(epdctl, "gooddisplay-gdew075t7")
    Path("image").write_bytes(otp(sim))
    assert "GD7965 and IL0326 describe an internal" in sim.error("otp", "program", "image", *BURN, code=5)


def waveforms(sim, **options):
    return bytearray.fromhex(sim("otp", "read", "--waveforms", **options)["bytes"])


def add_hot_waveform(sim, set_bytes=159, ranges_at=5724):
    """Copies the first waveform to set 20, for 60 to 70 C. The sizes are those of each datasheet."""
    image = waveforms(sim)
    image[20 * set_bytes:21 * set_bytes] = image[:set_bytes]
    hot = b"\x3c\x46" if set_bytes == 233 else b"\xc0\x03\x46"
    image[ranges_at + 20 * len(hot):ranges_at + 21 * len(hot)] = hot
    Path("image").write_bytes(image)
    return image


WAVEFORM_BURN = ("otp", "program", "image", "--waveforms")


@pytest.mark.parametrize("chip, layout, options", [
    ("ssd1680", (159, 5724), SWITCHED_VPP), ("ssd1680", (159, 5724), (*BURN, "--wires", 3)),
    ("il3897", (76, 1900), SWITCHED_VPP), ("ssd1675b", (107, 3852), SWITCHED_VPP),
    ("ssd1677", (112, 3808), BURN), ("ssd1683", (233, 5592), SWITCHED_VPP)])
@pytest.mark.sweep(3)
def test_a_waveform_is_burnt_backed_up_and_logged(epdctl, chip, layout, options):
    sim = Sim(epdctl, SOLOMON[chip])
    before, options_before = waveforms(sim), otp(sim)
    image = add_hot_waveform(sim, *layout)
    result = sim(*WAVEFORM_BURN, *options, "--log", "log")
    assert (result["outcome"], result["simulation"]["burns"]) == ("burnt", 1) and '"burnt"' in Path("log").read_text()
    assert Path(result["backup"]).read_bytes() == before and (waveforms(sim), otp(sim)) == (image, options_before)
    assert "20:60..70" in sim("otp", "read", "--waveforms")["ranges"]
    assert sim(*WAVEFORM_BURN, *options)["outcome"] == "unchanged"


def test_the_il3897s_waveforms_are_burnt_as_its_section_9_3_says(epdctl):
    sim = Sim(epdctl, SOLOMON["il3897"])
    image = add_hot_waveform(sim, 76, 1900)
    done = sim.text("--json", *WAVEFORM_BURN, "--dry-run")
    sent = [line[4:] for line in json.loads(done.stdout)["traffic"] if line.startswith("cmd")]
    rewind = ["4e 00", "4f 00 00"]
    assert sent == ["12", "74 54", "7e 3b", "22 80", "20", "11 03", "44 00 13", "45 00 00 27 01", *rewind,
                    "24 " + image.hex(" "), "41 00", *rewind, *rewind, "30", "22 01", "20"]
    assert sim.report()["burns"] == 0 and "inferred" not in sim.text(*WAVEFORM_BURN, *SWITCHED_VPP).stderr


def test_the_prompt_says_that_the_ssd1680s_sequence_is_inferred(epdctl):
    sim = Sim(epdctl)
    add_hot_waveform(sim)
    terminal = Terminal(sim, *WAVEFORM_BURN, "--vpp", "external").expect("Waveforms added: 1").expect("inferred")
    assert terminal.expect("Type BURN").type("no\n").finish() == 6 and sim.report()["burns"] == 0


@pytest.mark.parametrize("at, bits, code, words", [
    (154, 0x01, 6, "0x09a would go from 17 to 16"), (20 * 159 + 157, 0x01, 6, "set 20"),
    (5724 + 3 * 3, 0x7F, 6, "never do a full refresh"), (5724 + 3 * 7, 0x5F, 6, "never do a partial refresh"), (None, 0, 2, "5832")])
def test_a_waveform_image_that_would_do_harm_is_refused(epdctl, at, bits, code, words):
    sim = Sim(epdctl)
    image = add_hot_waveform(sim)
    if at and at > 5724:
        image[at] |= bits  # a range now starts later; the other kind of refresh still has those degrees
    elif at:
        image[at] ^= bits
    Path("image").write_bytes(image if at else image[:-1])
    assert words in sim.error(*WAVEFORM_BURN, *SWITCHED_VPP, code=code) and sim.report()["burns"] == 0


@pytest.mark.parametrize("timing, words", [(b"\xff\xff\0\0\0\0\xff", "two minutes"), (bytes(7), "no frames")])
def test_not_even_force_burns_a_waveform_that_cannot_be_meant(epdctl, timing, words):
    sim = Sim(epdctl)
    image = add_hot_waveform(sim)
    image[20 * 159 + 60:20 * 159 + 144] = timing + bytes(77)
    Path("image").write_bytes(image)
    assert words in sim.error(*WAVEFORM_BURN, *SWITCHED_VPP, "--force", code=6) and sim.report()["burns"] == 0


def test_a_waveform_is_not_added_where_the_unit_would_take_it_for_a_partial_one(epdctl):
    sim = Sim(epdctl)
    # Byte D of command 37 has the mode bits of sets 16 to 23.
    Path("mark").write_text("cmd 22 80\ncmd 20\nwait idle\ncmd 37 00 c0 01 10 00 00 53 49 4d 31\n"
                            "vpp on\ncmd 36\nwait idle\nvpp off\n")
    sim("run", "mark", *SWITCHED_VPP)
    add_hot_waveform(sim)
    assert "marks set 20 as partial" in sim.error(*WAVEFORM_BURN, *SWITCHED_VPP, code=6)
    assert sim(*WAVEFORM_BURN, *SWITCHED_VPP, "--force")["outcome"] == "burnt"


@pytest.mark.parametrize("faults, code, outcome, burns", [
    ("burn-fails", 1, "mismatch", 1), ("burn-fails,stale-ram", 4, "unknown", 1), ("bad-ram", 6, "not-burnt", 0),
    ("chip=ssd1675b", 6, "not-burnt", 0), ("low-supply", 6, "not-burnt", 0)])
def test_a_waveform_burn_never_passes_on_what_was_left_in_ram(epdctl, faults, code, outcome, burns):
    sim = Sim(epdctl)
    add_hot_waveform(sim)
    result = sim(*WAVEFORM_BURN, *SWITCHED_VPP, faults=faults, code=code, clean=True)
    assert (result["outcome"], result["simulation"]["burns"]) == (outcome, burns)


@pytest.mark.parametrize("panel, args, words", [
    (WINSTAR, WAVEFORM_BURN[:3], "add --waveforms"), (UC8151, WAVEFORM_BURN, "leave out --waveforms"),
    (SOLOMON["ssd1681"], WAVEFORM_BURN, "do not fit"), (IL3895, WAVEFORM_BURN, "cannot be read"),
    (IL3895, ("vcom", "program", "-1.5"), "give --unverified"),
    (IL3895, ("vcom", "program", "measured", "--unverified"), "cannot report"),
    (IL3895, ("station", "--calibrate", "burn"), "IL3895 cannot"),
    ("waveshare-2in9", ("vcom", "program", "-1.5", "--unverified"), "SSD1608 cannot")])
def test_a_burn_that_the_chip_lacks_is_refused_with_its_reason(epdctl, panel, args, words):
    sim = Sim(epdctl, panel)
    assert words in sim.error(*args, *SWITCHED_VPP, code=5) and sim.is_untouched()


UNVERIFIED = ("vcom", "program", "-1.5", "--unverified", *SWITCHED_VPP[:3])


def test_the_il3895_is_burnt_as_its_section_9_2_says_and_never_called_verified(epdctl):
    sim = Sim(epdctl, IL3895)
    for options, selection in (["--pins", "vpp=C0"], "3740"), (["--spare-slot", "--pins", "vpp=C0,tout=D2"], "37c0"):
        result = sim(*UNVERIFIED, *options, "--trace", "trace", "--log", "log")
        assert (result["outcome"], result["source"]) == ("unverified", "option") and "backup" not in result
        sent = [command.hex() for command in commands_in("trace")]
        assert sent[sent.index("12"):] == ["12", "2280", "20", selection, "36", "2c50", "2a", "2201", "20", "1001"]
    assert epdctl.json("report", "log", "--simulated")["burns"] == {"unverified": 2}


@pytest.mark.parametrize("faults, pins, code", [("chip=il3897", "", 6), ("chip=ssd1680", "", 6), ("chip=uc8151", "", 4),
                                                ("chip=ssd1680", ",tout=D2", 4), ("busy-low", "", 4),
                                                ("chip=ssd1680,flip-bits=3", "", 4), ("chip=ssd1680,sda-unwired", "", 4),
                                                ("chip=ssd1680,sda-high", "", 4), ("chip=ssd1680,sda-low", "", 4)])
def test_a_panel_that_only_looks_like_the_v1_is_not_burnt_unverified(epdctl, faults, pins, code):
    result = Sim(epdctl, IL3895)(*UNVERIFIED, "--pins", "vpp=C0" + pins, faults=faults, code=code)
    assert result["simulation"]["burns"] == 0


@pytest.mark.parametrize("option", ["--unverified", "--spare-slot"])
def test_a_chip_that_can_be_read_is_never_burnt_blind(epdctl, option):
    assert f"leave out {option}" in Sim(epdctl).error("vcom", "program", "-1.5", option, *BURN, code=2)


@pytest.mark.parametrize("wires", [3, 4])
def test_the_v1s_break_check_answers_on_tout1(epdctl, wires):
    sim = Sim(epdctl, IL3895, "--pins", "tout=D2", "--wires", wires)
    assert sim("status")["glass_broken"] is False
    assert sim("status", faults="cracked-glass", clean=True)["glass_broken"] is True
    assert {step["name"]: step["verdict"] for step in sim("test")["steps"]}["glass"] == "pass"
    assert "glass is broken" in sim.error("test", faults="cracked-glass", code=1)
    assert "pin 7" in sim.error("status", faults="sda-unwired", code=4)
    assert "tout=D2" in Sim(epdctl, IL3895).error("status", code=5)


@pytest.mark.parametrize("pins, moved", [("vpp=D7", "pwr=none"), ("vpp=C1", "cs2=C2"), ("vpp=D4", "dc=C2")])
def test_vpp_takes_a_default_pin_only_if_that_signal_moves(epdctl, pins, moved):
    sim = Sim(epdctl, WINSTAR, "--wires", 3)
    assert "default wiring" in sim.error("sleep", "--pins", pins, code=2) and sim.is_untouched()
    warning, = sim("sleep", "--pins", f"{pins},{moved}")["warnings"]
    assert "every later run" in warning and f"{epdctl.home}/.config/epdctl/config" in warning


def vpp_is_high(pin):
    adapter = json.loads(Path("desk/bench.state").read_text())
    return bool((adapter["pin_levels"] & adapter["pin_outputs"]) >> pin & 1)


@pytest.mark.parametrize("pins, pin, next_run", [
    ("vpp=C0", 8, ["sleep"]), ("vpp=C0", 8, ["probe"]), ("vpp=C0", 8, ["temp", "--pins", "vpp=C2"]),
    ("vpp=C0", 8, ["temp", "--pins", "vpp=C0"]), ("vpp=D7,pwr=none", 7, ["temp"])])
def test_the_run_after_a_kill_turns_vpp_off(epdctl, pins, pin, next_run):
    sim = Sim(epdctl)
    Path("script").write_text("cmd 22 80\ncmd 20\nwait idle\nvpp on\ncmd 36\ndelay 1s")
    sim.text("run", "script", *SWITCHED_VPP[:4], pins, "--sim-fault", "signal=KILL@80", code=-9)
    assert vpp_is_high(pin)
    sim(*next_run, clean="vpp=C0" in next_run)
    assert not vpp_is_high(pin) and not sim("temp")["warnings"]


@pytest.mark.parametrize("args", [("vcom", "program", "measured"), ("test", "--calibrate", "burn", "--limits", "limits")])
def test_sensing_under_a_supply_that_stays_on_is_pointed_out_before_the_burn(epdctl, args):
    Path("limits").write_text("format 1\nvcom-measured -1.8 .. -1.0 V\nram skip\nclear skip")
    said = epdctl("-p", WINSTAR, "-d", "sim", *args, *SWITCHED_VPP[:3]).stderr
    assert said.index("vpp=C0") < said.index("vcom measure") < said.index("cannot be undone")
    assert not epdctl.json("-p", WINSTAR, "-d", "sim", *args, *SWITCHED_VPP)["warnings"]
