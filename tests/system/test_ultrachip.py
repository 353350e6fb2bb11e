"""Reads from UltraChip's controllers. Each OTP is built here, from a datasheet's addresses or from
figures of real chips, so that neither the driver's map nor the simulator's is taken on trust."""
from pathlib import Path

import pytest

from sim import UC8151, Sim, commands_in

UC8175, UC8176, UC8179 = "waveshare-1in02", "waveshare-4in2", "waveshare-7in5-v2"
UC8176_RED, UC8179_RED = "waveshare-4in2bc", "waveshare-7in5b-v2"
IL91874, UC8159 = "waveshare-2in7", "waveshare-7in5"
WITH_OTP = [UC8175, UC8176, UC8176_RED, UC8179, UC8179_RED, IL91874]
SWITCHED_VPP = ("--confirm-burn", "--vpp", "external", "--pins", "vpp=C0")
# What an Xteink X4 Pro sends after a2, from the first byte clocked, and the VCOM of its ranges.
X4_HEADER = "a5 05 0a 0f 14 50 5a 64 7f ff ff ff a5 1f 27 27 36 17 00 29 07 22 64 02 58 00 00 00 00 03 00"
X4_VCOM = [0x2E, 0x2E, 0x2E, 0x22, 0x22, 0x1A, 0x22, 0x26]


def dump(size, parts, name="otp.bin"):
    """Writes a blank image with hex text at the given addresses, and returns the fault that fits it."""
    image = bytearray(b"\xff" * size)
    for address, text in parts.items():
        data = bytes.fromhex(text)
        image[address:address + len(data)] = data
    Path(name).write_bytes(image)
    return f"otp={name}"


def table(frames, size=42, levels=0x60):
    """One state of two equal phases."""
    return bytes([levels, frames // 2, frames // 2, 0, 0, 1]).ljust(size, b"\0").hex()


def like_uc8176(frames):
    return "3c 00 2b 2b 00 12" + table(frames, 44, 0) + 4 * table(frames)


def sent_for(sim, *args, faults):
    """The commands of a waveform that was read from the chip, by opcode."""
    sim("lut", "dump", "--from", "chip", "-o", "read.lut", *args, faults=faults, clean=True)
    text = "".join(line.split("#")[0] + " " for line in Path("read.lut").read_text().splitlines())
    commands = [bytes.fromhex(part.replace("data", "")) for part in text.split("cmd ")[1:]]
    return {command[0]: command[1:].hex() for command in commands}


@pytest.mark.parametrize("wires", [3, 4])
def test_a_real_uc8179_header_is_read_from_its_first_byte(epdctl, wires):
    ranges = {0x49 + 0xF7 * n: f"67 3f 3f 03 00 {code:02x}" for n, code in enumerate(X4_VCOM)}
    fitted = dump(0x1800, {0: X4_HEADER} | ranges)
    sim = Sim(epdctl, UC8179, "--wires", wires)
    otp = sim("otp", "read", "-o", "read.bin", faults=fitted, clean=True)
    assert Path("read.bin").read_bytes() == Path("otp.bin").read_bytes()
    assert (otp["has_waveform"], otp["temperature_boundaries"]) == (True, "5 10 15 20 80 90 100")
    assert (otp["default_resolution"], otp["default_three_inks"]) == ("640258", False)
    assert otp["vcom_volts_by_range"] == "-2.4 -2.4 -2.4 -1.8 -1.8 -1.4 -1.8 -2"
    for celsius, volts in (15, -2.4), (16, -1.8):
        assert sim("vcom", "get", "--from", "chip", faults=f"temperature={celsius}", clean=True)["volts"] == volts


def test_a_dump_that_lost_its_first_byte_is_refused(epdctl):
    dump(0x1800, {0: X4_HEADER[3:]})
    assert "check code" in epdctl.json("-p", UC8179, "otp", "show", "otp.bin", code=2)["error"]["message"]
    assert "shifted" in Sim(epdctl, UC8179)("otp", "read", faults="otp=otp.bin")["warnings"][0]


def test_the_uc8179_packs_its_settings_and_has_other_tables_for_three_inks(epdctl):
    head = {0: "a5 0a 7f", 0x0C: "a5 0f 17 17 17 17 02", 0x1F: table(2)}
    two = {0x140: "b5 7a b9 c3 81 4f", 0x146: table(10), 0x170: table(12), 0x19A: table(14),
           0x1C4: table(16), 0x1EE: table(18)}
    settings = {0x30: "0b", 0x01: "07153a3903", 0x82: "4f", 0x2A: "8081", 0x25: table(2)}
    assert sent_for(Sim(epdctl, UC8179), faults=dump(0x1800, head | two)) == settings | {
        0x20: table(10), 0x21: table(12), 0x22: table(14), 0x23: table(16), 0x24: table(18)}
    three = {0x140: "b5 7a b9 c3 81 4f 55", 0x147: table(10, 60), 0x183: table(12, 60),
             0x1BF: table(14, 60), 0x1FB: table(16, 60)}
    sim = Sim(epdctl, UC8179_RED, folder="red")
    assert sent_for(sim, faults=dump(0x1800, head | three)) == settings | {
        0x2B: "02c055", 0x20: table(10, 60), 0x22: table(12, 60), 0x23: table(14, 60), 0x24: table(16, 60)}


def test_the_uc8175_prefers_its_second_bank(epdctl):
    fitted = dump(0x800, {0: "a5 01 02 7f", 0x400: "a5 03 04 f1 fb 00 0a 1e 7f",
                          0x5B0: "17 01 2b 2a 12 03" + table(10) + table(12)})
    sim = Sim(epdctl, UC8175)
    otp = sim("otp", "read", faults=fitted, clean=True)
    assert (otp["bank"], otp["waveform_version"], otp["size"]) == (1, "0304", 2048)
    assert otp["temperature_boundaries"] == "-15 -5 0 10 30"
    assert sent_for(sim, "--temp", 20, faults=fitted) == {
        0x23: table(10), 0x24: table(12), 0x30: "17", 0x01: "03012b2a", 0x82: "12", 0x2A: "03"}


def test_a_boundary_belongs_to_the_range_below_except_on_the_il91874(epdctl):
    def il91874(frames):
        return "3a 6b 2a 09 12 ff 00 00" + table(frames, levels=0) + 4 * table(frames)

    for panel, one_range, at_boundary in (UC8176, like_uc8176, 40), (IL91874, il91874, 20):
        sim = Sim(epdctl, panel, folder=panel)
        fitted = dump(0x1000, {0: "a5 01 0a 7f", 0x100: one_range(40), 0x200: one_range(20)})
        frames = [sim("lut", "dump", "--from", "chip", "--temp", celsius, faults=fitted)["frames"]
                  for celsius in (9, 10, 11)]
        assert frames == [40, at_boundary, 20]
    sent = sent_for(sim, faults=fitted)
    assert (sent[0x01], sent[0x30], sent[0x82]) == ("03012b2a09", "3a", "12")
    # Its datasheet also gives addresses that are lower by one.
    fitted = dump(0x1000, {0: "a5 01 7f", 0x100: il91874(40).replace("ff ", "")})
    assert "not where" in sim.error("lut", "dump", "--from", "chip", faults=fitted, code=5)


@pytest.mark.parametrize("panel", WITH_OTP)
@pytest.mark.sweep(2)
def test_the_waveform_read_from_otp_draws_as_the_otp_does(epdctl, panel):
    sim = Sim(epdctl, panel)
    read = sim("lut", "dump", "--from", "chip", "-o", "read.lut")
    assert (read["source"], read["guess"]) == ("chip", False)
    sim("pattern", "checker")
    wanted = sim.glass()
    sim("clear")
    sim("pattern", "checker", "--lut", "read.lut")
    assert (sim.glass() == wanted).all()


@pytest.mark.parametrize("panel, chip", [(UC8151, "UC8151"), (UC8175, "UC8175"), (UC8176, "UC8176"),
                                         (UC8179, "UC8179"), (IL91874, "IL91874")])
def test_a_dump_tells_its_chip(epdctl, panel, chip):
    Sim(epdctl, panel)("otp", "read", "-o", "read.bin")
    shown = epdctl.json("otp", "show", "read.bin")
    assert (shown["controller"], shown["warnings"]) == (chip, [])


@pytest.mark.parametrize("boundaries, ranges, objection", [
    ("00 05 0a 0f 14 19 1e 23 28", [like_uc8176(40)] * 7, "no room"),
    ("14 0a 7f", [like_uc8176(40)] * 3, "do not ascend"),
    ("14 7f", [like_uc8176(40)], "blank"),
    ("7f", [like_uc8176(40).replace("601414", "602814", 2)], "differ in length")])
def test_a_guess_at_the_uc8151s_waveforms_is_refused_if_it_fails(epdctl, boundaries, ranges, objection):
    fitted = dump(0x1000, {0: "a5 01" + boundaries} | {0x100 * n: one for n, one in enumerate(ranges, 1)})
    sim = Sim(epdctl, UC8151)
    assert objection in sim.error("lut", "dump", "--from", "chip", faults=fitted, code=5)
    assert sim("lut", "dump", faults=fitted)["source"] == "descriptor"


def test_a_place_that_the_user_chose_is_decoded_with_a_warning(epdctl):
    sim = Sim(epdctl, UC8151)
    fitted = dump(0x1000, {0: "a5 01 14 7f", 0x20: like_uc8176(40), 0xFA: like_uc8176(20)})
    right = sim("lut", "dump", "--otp-base", 0x20, "--otp-stride", 0xDA, faults=fitted)
    assert right["frames"] == 20 and not any("probably not a waveform" in text for text in right["warnings"])
    wrong = sim("lut", "dump", "--otp-base", 0x21, "--otp-stride", 0xDA, faults=fitted)
    assert any("probably not a waveform" in text for text in wrong["warnings"])


def test_the_ds_header_is_not_decoded_on_a_c(epdctl):
    sim = Sim(epdctl, UC8151)
    fitted = dump(0x1000, {0: "a5 07 0a 7f", 0x0B: "a5 1f"})
    later, earlier = sim("otp", "read", faults=fitted), sim("otp", "read", faults=f"chip=uc8151c,{fitted}")
    assert (later["decoded_as"], later["default_panel_setting"]) == ("UC8151D", "1f")
    assert (earlier["decoded_as"], earlier["waveform_version"]) == ("UC8151C", "07")
    assert not {"temperature_boundaries", "has_defaults", "default_panel_setting"} & set(earlier)
    assert not sim("otp", "read", faults="chip=uc8151c," + dump(0x1000, {0x800: "a5"}))["has_waveform"]


def test_an_image_that_destroys_the_check_code_needs_force(epdctl):
    sim = Sim(epdctl, UC8151)
    sim("otp", "read", "-o", "image")
    Path("image").write_bytes(b"\xa4" + Path("image").read_bytes()[1:])
    assert "--force" in sim.error("otp", "program", "image", *SWITCHED_VPP, code=6)
    assert sim.report()["burns"] == 0
    assert sim("otp", "program", "image", *SWITCHED_VPP, "--force")["outcome"] == "burnt"
    assert not sim("otp", "read")["has_waveform"]


@pytest.mark.parametrize("wires", [3, 4])
@pytest.mark.parametrize("panel, celsius, raw, vcom, code", [
    (UC8175, -25, "e7", -3.0, 0x3A), (IL91874, 49, "3100", -4.0, 0x4E),
    (UC8159, 1.5, "0180", -4.0, 0x50), (UC8179, -1, "ff00", -4.05, 0x4F)])
@pytest.mark.sweep(4)
def test_each_chip_senses_on_its_datasheets_scale(epdctl, wires, panel, celsius, raw, vcom, code):
    sim = Sim(epdctl, panel, "--wires", wires)
    status = sim("status")
    assert (status["hv_ready"], status["supply_low"]) == (True, False)
    assert sim("status", faults="low-supply", clean=True)["supply_low"]
    temperature = sim("temp", faults=f"temperature={celsius}", clean=True)
    assert (temperature["celsius"], temperature["bytes"]) == (celsius, raw)
    measured = sim("vcom", "measure", faults=f"vcom={vcom}", clean=True)
    assert (measured["volts"], measured["code"]) == (vcom, code)


def test_the_uc8175_has_a_charge_pump_and_no_i2c(epdctl):
    sim = Sim(epdctl, UC8175)
    status = sim("status")
    assert status["charge_pump_ok"] and "i2c_error" not in status
    assert "--sensor internal" in sim.error("temp", "--sensor", "external", "--trace", "trace", code=5)
    assert b"\x41\x80" not in commands_in("trace")


@pytest.mark.parametrize("panel", [UC8151, UC8175, UC8179])
def test_an_open_loop_is_doubted_unless_the_glass_is_known_to_have_one(epdctl, panel):
    status = Sim(epdctl, panel)("status", faults="no-glass-loop", clean=True)
    assert status["glass_broken"] and not status["glass_loop_known"]
    assert "no test loop" in status["warnings"][0]
    Path("mine.panel").write_text(f"format 1\ninherit {panel}\nglass-loop yes\n")
    status = Sim(epdctl, "mine.panel")("status", faults="cracked-glass", clean=True)
    assert status["glass_broken"] and status["glass_loop_known"] and not status["warnings"]


@pytest.mark.parametrize("panel, fault, chip", [
    (UC8151, None, "UC8151D"), (UC8151, "chip=uc8151c", None), (UC8175, None, "UC8175"),
    (UC8176, None, None), (UC8179, None, "UC8179"), (UC8159, None, None)])
def test_probe_names_the_chips_whose_revision_has_a_fixed_byte(epdctl, panel, fault, chip):
    result = Sim(epdctl, panel)("probe", faults=fault, clean=True)
    assert result["chip"] == chip and panel in result["candidates"]


def test_the_real_uc8176_dumps_decode(epdctl, reference_data):
    def ranges(panel, inks):
        path = reference_data / f"hardware/uc8176-4in2-{inks}.otp.repaired.bin"
        shown = epdctl.json("otp", "show", path)
        assert (shown["controller"], shown["warnings"]) == ("UC8176", [])
        assert (shown["default_resolution"], shown["default_three_inks"]) == ("0190012c", inks == "bwr")
        sim = Sim(epdctl, panel, folder=inks)
        sim("pattern", "checker", faults=f"otp={path}", clean=True)
        return shown, sim("lut", "dump", "--from", "chip", "--sweep", "-10..60")["ranges"]

    shown, found = ranges(UC8176, "bw")
    assert (shown["temperature_boundaries"], shown["vcom_volts_by_range"]) == ("0 5 10 20 30 40 50", " ".join(["-1"] * 8))
    assert (found[0]["frames"], found[-1]["frames"]) == (400, 146) and all(one["balanced"] for one in found)
    shown, found = ranges(UC8176_RED, "bwr")
    assert (shown["temperature_boundaries"], shown["vcom_volts_by_range"]) == ("5 10 15 20 25 30 35 40", " ".join(["-1.4"] * 9))
    assert (found[0]["frames"], found[-1]["frames"]) == (1921, 1343)
    # The maker trimmed the red table in volt-seconds, while VDHR follows the temperature.
    assert all(one["balanced"] and one["channels"][1]["balance"] < -170 for one in found)


@pytest.mark.parametrize("inks", ["bw", "bwr"])
def test_the_check_of_a_guess_passes_real_waveforms_and_stops_damaged_ones(epdctl, reference_data, inks):
    stem = reference_data / f"hardware/uc8176-4in2-{inks}.otp"
    real = Path(f"{stem}.repaired.bin").read_bytes()
    damaged = bytes.fromhex(Path(f"{stem}.published.txt").read_text())
    Path("damaged.bin").write_bytes(real[:0x100] + damaged[0x100:])
    sim, dump_args = Sim(epdctl, UC8151), ("lut", "dump", "--from", "chip")
    assert sim(*dump_args, faults=f"chip=uc8151c,otp={stem}.repaired.bin")["guess"]
    assert "differ in length" in sim.error(*dump_args, faults="chip=uc8151c,otp=damaged.bin", code=5)
