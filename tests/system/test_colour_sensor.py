"""The temperature of colour chips, which have no status register to prove the wiring."""
from pathlib import Path

import pytest

from sim import Sim, commands_in

JD79668, SPECTRA = "waveshare-4in2g", "waveshare-7in3e"


def on(epdctl, panel, *args, faults="temperature=23", code=0):
    return epdctl.json("-p", panel, "-d", "sim", "--sim-fault", faults, *args, code=code)


@pytest.mark.parametrize("celsius, raw", [(-25, "e7"), (1, "01"), (50, "32")])
def test_the_answer_is_one_signed_byte_read_with_the_booster_on(epdctl, celsius, raw):
    result = Sim(epdctl, JD79668)("temp", "--trace", "trace", faults=f"temperature={celsius}", clean=True)
    assert (result["celsius"], result["bytes"], result["warnings"]) == (celsius, raw, [])
    opcodes = [command[0] for command in commands_in("trace")]
    assert opcodes.index(0x04) < opcodes.index(0x40) and "71" not in Path("trace").read_text().split()


def test_an_unpublished_format_is_called_a_guess(epdctl):
    result = on(epdctl, SPECTRA, "temp")
    assert result["celsius"] == 23 and "no source gives the format" in result["warnings"][0]


@pytest.mark.parametrize("faults, words, resets", [
    ("temperature=97.5", "outside -25 to 50 C", 2), ("temperature=-26", "outside", 2), ("temperature=0", "0 and -1 C", 1),
    ("sda-unwired", "no read path", 1), ("flip-bits=3", "unreliable", 1)])
def test_an_implausible_answer_is_no_temperature(epdctl, faults, words, resets):
    result = on(epdctl, JD79668, "temp", "--trace", "trace", faults=faults, code=4)
    assert words in result["error"]["message"] and "celsius" not in result
    assert Path("trace").read_text().count("rst low") == resets and not result["simulation"]["high_voltage_on"]


@pytest.mark.parametrize("panel, args", [
    ("waveshare-2in9g", ["temp"]), ("waveshare-13in3e", ["temp"]), ("waveshare-4in0e", ["temp"]),
    ("waveshare-10in2g", ["temp"]), (SPECTRA, ["status"]), (JD79668, ["temp", "--sensor", "external"])])
def test_no_read_goes_beyond_the_evidence(epdctl, panel, args):
    on(epdctl, panel, *args, code=5)


def test_a_production_test_reads_it_only_when_the_limits_ask(epdctl):
    assert on(epdctl, JD79668, "test", faults="sda-unwired")["verdict"] == "pass"
    Path("warm.limits").write_text("format 1\ntemperature 25 .. 30 C\n")
    assert "temperature" in on(epdctl, JD79668, "test", "--limits", "warm.limits", code=1)["error"]["message"]
