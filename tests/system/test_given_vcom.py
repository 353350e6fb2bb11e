"""The VCOM from a panel's label, and the serial in its user ID."""
from pathlib import Path

import pytest
from sim import BURN, WINSTAR, Sim, commands_in
from test_calibrate import burns, slot, step
from test_station import fixtures, records, verdicts
from test_traceability import limits, line  # noqa: F401 (fixture)

RANGE = "vcom -2.5 .. -1.0 V"
CALIBRATE = ("--calibrate", "burn", *BURN)


def test_a_given_vcom_is_burnt_without_sensing_and_only_once(epdctl):
    sim = Sim(epdctl)
    options = ("test", *CALIBRATE, *limits(RANGE), "--serial", "S1", "--log", "log")
    result = sim(*options, "--vcom", "1,50", "--trace", "trace")
    # The datasheet gives 3c for -1.5 V, and 28 starts the sensing.
    assert b"\x2c\x3c" in commands_in("trace") and b"\x28" not in commands_in("trace")
    assert slot(sim) == ("spare", -1.5) and "vcom-measured" not in [each["name"] for each in result["steps"]]
    assert result["vcom_source"] == records("burn")[0]["vcom_source"] == "option"
    assert sim(*options, "--vcom", "-1.5")["calibration"]["outcome"] == "kept"
    assert "holds -1.5 V, not the given -1.6 V" in sim.error(*options, "--vcom", "-1.6", code=1)
    assert len(records("burn")) == 1


@pytest.mark.parametrize("evidence", [["--serial", "S1"], []])
def test_a_slip_at_a_retest_does_not_use_up_the_spare_slot(epdctl, evidence):
    sim = Sim(epdctl)
    options = ("test", *CALIBRATE, *evidence, *limits(*([] if evidence else ["vcom-default blank"])))
    sim(*options, "--vcom", "-1.5", faults="blank-vcom")
    sim(*options, "--vcom", "-1.6", code=1)
    assert slot(sim) == ("default", -1.5)


@pytest.mark.parametrize("panel, rule", [("waveshare-2in13-v1", ""), (WINSTAR, "read-path skip")])
def test_a_given_vcom_is_stored_for_a_chip_that_cannot_sense(epdctl, panel, rule):
    sim = Sim(epdctl, panel)
    result = sim("test", "--calibrate", "set", "--vcom", "-1.513", "--serial", "S1", *limits(RANGE, rule))
    volts = sim("vcom", "get", "--serial", "S1")["volts"]
    assert abs(volts + 1.513) < 0.02 and step(result, "vcom")["value"] == volts
    assert result["calibration"]["requested_volts"] == -1.513 and "rounded" in result["warnings"][0]


@pytest.mark.parametrize("options, rule, code, words", [
    ("--calibrate burn --vcom -0.9", RANGE, 6, "outside the vcom limit"),
    ("--calibrate burn --vcom -0.9", "vcom-measured 1 .. 2", 6, "outside the vcom-measured limit"),
    ("--calibrate burn --vcom -1.52", "vcom 1 .. 1.52", 6, "nearest VCOM"),
    ("--calibrate burn --vcom -9.0", "", 6, "outside the VCOM range"),
    ("--calibrate burn --vcom 1,500", "", 2, "not clearly"), ("--vcom -1.5", "", 2, "add --calibrate"),
    ("--burn-serial", "", 2, "give --serial"), ("--burn-serial --serial 0123456789A", "", 6, "holds 10"),
    ("--burn-serial --serial é", "", 6, "not ASCII"), ("--burn-serial --serial S1", "read-path skip", 2, "read back")])
def test_what_must_not_be_burnt_leaves_the_unit_untouched(epdctl, options, rule, code, words):
    assert words in Sim(epdctl).error("test", *options.split(), *BURN, *limits(rule), code=code)
    assert not Path("desk").exists()


def test_a_vcom_in_the_settings_is_no_units_own(epdctl):
    Path("config").write_text("format 1\nvcom -1.9\n")
    assert Sim(epdctl)("test", "--config", "config", "--calibrate", "set", *limits())["vcom_source"] == "measured"


def test_only_a_good_unit_gets_its_serial_and_only_with_consent(epdctl):
    sim = Sim(epdctl)
    options = ("test", "--burn-serial", "--serial", "0123456789", *limits(), "--log", "log")
    assert "--confirm-burn" in sim.error(*options, code=6)
    assert step(sim(*options, *BURN, "--look", input="n\n", code=1), "burn-serial")["verdict"] == "skipped"
    assert sim("otp", "user-id")["user_id"] == "00" * 10
    assert [step(sim(*options, *BURN), "burn-serial")["value"] for _ in range(2)] == ["burnt", "kept"]
    assert sim("otp", "user-id")["text"] == "0123456789" and Path(records("burn")[0]["backup"]).exists()


def test_another_serial_in_the_id_stops_every_burn(epdctl):
    """S3 has every bit of S1, so the chip could take it."""
    result = Sim(epdctl)("test", "--burn-serial", "--serial", "S3", *CALIBRATE, "--vcom", "-1.5", *limits(),
                         faults="user-id=" + b"S1".ljust(10, b"\0").hex(), code=6)
    assert "not the serial S3" in result["error"]["message"] and not burns(result)


def test_a_station_burns_the_scanned_vcom_and_serial(epdctl):
    options = ("station", *fixtures("ABCD"), "--scan", "serial,vcom", *CALIBRATE, "--burn-serial", "--log", "log")
    assert "only within a range" in epdctl(*options, input="", code=2).stderr
    result = epdctl.json(*options, *limits(RANGE), code=6,
                         input="A S001 -1.50\nB\nS002\n1,60V\nC S003 -0.50\nC S004\nD S005 150\nD S006\n")
    assert verdicts(result["results"]) == [("A", "S001", "pass"), ("B", "S002", "pass")] and result["refused"] == 4
    for name, serial, volts in ("A", "S001", -1.5), ("B", "S002", -1.6):
        sim = Sim(epdctl, folder=name)
        assert (sim("otp", "user-id")["text"], slot(sim)) == (serial, ("spare", volts))
    refusal, = records("refusal")
    assert (refusal["serial"], refusal["calibration"]["requested_volts"]) == ("S003", -0.5)
    assert {each["vcom_source"] for each in records()} == {"scan"} and not Path("C").exists()


@pytest.mark.parametrize("scans, untested", [
    ("A S101 -15\n", "S101"), ("A\nS101\nS101\n", "S101"), ("A S101\nB S102 -1.4\n", "S101"), ("A S101\n", "S101"),
    ("A S101 -15\nA S101 -1.5\n", None), ("A -1.50 S101\n", None)])
def test_a_unit_whose_vcom_was_not_scanned_is_named_at_the_end(epdctl, scans, untested):
    Path("l.limits").write_text("format 1\nserial S[0-9]{3}\n")
    result = epdctl.json("-p", WINSTAR, "station", "--fixture", "A=sim", "--fixture", "B=sim", "--scan", "serial,vcom",
                         "--calibrate", "set", "--limits", "l.limits", input=scans)
    assert result["refused"] == 1
    assert result.get("warnings", []) == ([f"refused and never tested: {untested}"] if untested else [])
