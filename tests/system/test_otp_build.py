"""epdctl otp build: images are held to the datasheets' maps, and to what the simulated chip then does."""
import re
from pathlib import Path

import pytest

from sim import UC8151, WINSTAR, Sim
from test_burns import SOLOMON, SWITCHED_VPP

UC8176, UC8179, UC8171 = "gooddisplay-gdew042t2", "gooddisplay-gdew075t7", "gooddisplay-gdew0371w7"


def prepare(epdctl, panel=WINSTAR):
    """Saves the dump, and the unit's waveform for 5 C, which is its longest but one."""
    sim = Sim(epdctl, panel)
    part = ["--waveforms"] if panel in SOLOMON.values() else []
    sim("otp", "read", *part, "-o", "dump")
    sim("lut", "show", "dump", "--temp", 5, "-o", "cold.lut")
    return sim, part


def build(sim, *args, **options):
    return sim("otp", "build", "dump", *args, "-o", "image", **options)


def edit(opcode, data=None):
    """Replaces or removes one setting of cold.lut."""
    text, count = re.subn(rf"^cmd {opcode} .*\n", f"cmd {opcode} {data}\n" if data else "", Path("cold.lut").read_text(),
                          flags=re.M)
    assert count == 1
    Path("cold.lut").write_text(text)


@pytest.mark.parametrize("panel, force", [
    (WINSTAR, []), (SOLOMON["ssd1675b"], []), (SOLOMON["ssd1677"], []), (SOLOMON["ssd1683"], []),
    (UC8179, ["--force"]), (UC8171, ["--force"]), ("gooddisplay-gdew075z08", ["--force"])])
@pytest.mark.sweep(3)
def test_the_burnt_chip_refreshes_with_the_new_waveform_in_its_range_only(epdctl, panel, force):
    sim, part = prepare(epdctl, panel)

    def stored(celsius):
        return sim("lut", "dump", "--from", "chip", "--temp", celsius)["sha256"]

    cold, mild, hot = stored(5), stored(18), stored(35)
    built = build(sim, "cold.lut@18..28", *force)
    assert sim("otp", "show", "image")["sha256"] == built["sha256"]
    assert sim("lut", "show", "image", "--temp", 25)["sha256"] == cold != stored(25)
    sim("otp", "program", "image", *part, *SWITCHED_VPP, *force)
    assert [stored(celsius) for celsius in (18, 19, 28, 35)] == [mild, cold, cold, hot]


def test_the_bytes_lie_as_in_the_ssd1680s_section_6_10(epdctl):
    """A range is low[7:0], high[3:0] above low[11:8], and high[11:4], in sixteenths of a degree."""
    sim, _ = prepare(epdctl)
    sim("lut", "show", "cold.lut", "-o", "cold.bin")
    edit("04", "3c a8 2e")
    Path("dump").write_bytes(bytes(5832))
    assert build(sim, "cold.lut@5..50", "cold.lut@-25..5")["ranges"] == "0:-25..5 1:5..50"
    one = Path("cold.bin").read_bytes() + bytes.fromhex("22 17 3c a8 2e 44")
    assert Path("image").read_bytes() == (2 * one).ljust(5724, b"\0") + bytes.fromhex("700e05 500032").ljust(108, b"\0")


def test_a_setting_that_a_file_lacks_comes_from_the_dump_or_is_asked_for(epdctl):
    sim, _ = prepare(epdctl)
    edit("03")
    assert "lacks the commands 03" in build(sim, "cold.lut@20..30")["warnings"][0]
    Path("dump").write_bytes(bytes(5832))
    assert "lacks command 03" in build(sim, "cold.lut@20..30", code=2)["error"]["message"]


@pytest.mark.parametrize("args, code, words", [
    (["cold.lut@0..10", "cold.lut@11..20"], 2, "gap between 10 and 11"), (["cold.lut@0..10", "cold.lut@5..20"], 2, "overlap"),
    (["cold.lut"], 2, "no range"), (["cold.lut@0..10.5"], 2, "whole degrees"), (["cold.lut@-60..-50"], 6, "gap between -50 and -40"),
    ([f"cold.lut@{n}..{n + 1}" for n in range(28)], 6, "27 blank places"), (["high.lut@0..10"], 6, "vsh2"),
    (["uneven.lut@0..10"], 6, "not DC balanced"), (["image@0..10"], 2, "write over")], ids=range(9))
def test_what_must_not_be_burnt_makes_no_image(epdctl, args, code, words):
    sim, _ = prepare(epdctl)
    good = Path("cold.lut").read_text()
    for name, sources in ("high.lut", "41 4b 32"), ("uneven.lut", "41 a8 1a"):
        Path(name).write_text(re.sub("^cmd 04 .*", f"cmd 04 {sources}", good, flags=re.M))
    assert words in build(sim, *args, code=code)["error"]["message"] and not Path("image").exists()


def test_not_even_force_places_a_waveform_of_over_two_minutes(epdctl):
    sim, _ = prepare(epdctl)
    Path("long.lut").write_text("format 1\nlayout ssd1680\ncmd 32 00*60 ff ff 00 00 00 00 ff 00*77 22*6 00*3\n")
    assert "two minutes" in build(sim, "long.lut@0..10", "--force", code=6)["error"]["message"]
    assert not Path("image").exists()


def test_a_chip_with_one_bank_takes_waveforms_only_at_its_warm_end(epdctl):
    sim, _ = prepare(epdctl, UC8176)
    assert "no blank bank" in build(sim, "cold.lut@18..28", code=6)["error"]["message"]
    before = sim("otp", "show", "dump")["temperature_boundaries"]
    assert build(sim, "cold.lut@80..127")["temperature_boundaries"] == before + " 80"
    sim("otp", "program", "image", *SWITCHED_VPP)


def test_a_real_uc8176s_ranges_are_rebuilt_byte_for_byte(epdctl, reference_data):
    real = reference_data / "hardware/uc8176-4in2-bw.otp.repaired.bin"
    sim, ends = Sim(epdctl, UC8176), [-128, 0, 5, 10, 20, 30, 40, 50, 127]
    for end in ends[1:]:
        sim("lut", "show", real, "--temp", end, "-o", f"{end}.lut")
    Path("dump").write_bytes(b"\xff" * 4096)
    build(sim, *(f"{end}.lut@{start}..{end}" for start, end in zip(ends, ends[1:])))
    image, wanted = Path("image").read_bytes(), real.read_bytes()
    assert (image[2:16], image[0x100:]) == (wanted[2:16], wanted[0x100:])


def test_a_map_that_is_a_guess_is_not_built_on(epdctl):
    sim, _ = prepare(epdctl, UC8151)
    assert "no source settles" in build(sim, "cold.lut@80..127", code=5)["error"]["message"]
