"""`test`, its limits and its records."""
import csv
import hashlib
import json
import subprocess
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import pytest

from sim import BURN, DKE, IL0376F, IL3895, PANELS, UC8151, WINSTAR, Sim

SERIAL = '=A<1>&"é", ;../x'
SKIPPED = {WINSTAR: {"glass"}, DKE: {"glass"}, UC8151: {"ram"},
           IL0376F: {"glass", "ram", "waveform-version", "lut-hash"},
           IL3895: {"read-path", "identity", "supply", "high-voltage", "glass", "temperature", "ram",
                    "vcom", "waveform-version", "lut-hash"}}


def having(result, verdict):
    return {step["name"] for step in result["steps"] if step["verdict"] == verdict}


def limits(*lines):
    Path("limits").write_text("\n".join(["format 1", *lines]))
    return "--limits", "limits"


def read_log(name):
    with open(name, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file) if name.endswith(".csv") else map(json.loads, file))


@pytest.mark.parametrize("wires", [3, 4])
@pytest.mark.parametrize("panel", PANELS)
@pytest.mark.sweep(4)
def test_a_good_unit_passes_its_own_limits_and_is_left_white(epdctl, panel, wires):
    sim = Sim(epdctl, panel, "--wires", wires)
    result = sim("test", "--write-limits", "drafted")
    assert result["verdict"] == "pass" and having(result, "skipped") == SKIPPED[panel]
    assert (sim.glass() == 255).all()
    again = sim("test", "--limits", "drafted")
    assert all(step["limits"] for step in again["steps"] if step["verdict"] == "pass")
    slow = sim("test", "--limits", "drafted", faults="refresh-ms=9500", code=1)
    assert having(slow, "fail") == {"refresh-ms"}


@pytest.mark.parametrize("panel, fault, step", [
    (WINSTAR, "low-supply", "supply"), (WINSTAR, "no-hv", "high-voltage"), (WINSTAR, "bad-ram", "ram"),
    (WINSTAR, "temperature=55", "temperature"), (WINSTAR, "temperature=-3", "temperature"),
    (IL3895, "refresh-ms=30", "refresh-ms"),
    (UC8151, "low-supply", "supply"), (IL0376F, "low-supply", "supply"),
    (IL0376F, "no-hv", "high-voltage")])
def test_a_bad_unit_fails(epdctl, panel, fault, step):
    result = Sim(epdctl, panel)("test", "--write-limits", "drafted", faults=fault, code=1, clean=True)
    assert result["verdict"] == "fail" and step in having(result, "fail")
    assert step in result["error"]["message"] and not Path("drafted").exists()


@pytest.mark.parametrize("fault, code", [
    ("unplug=0", 3), ("unplug=20000", 3), ("low-supply,unplug=20000", 3), ("no-panel", 4),
    ("busy-high", 4), ("busy-low", 4), ("sda-unwired", 4), ("sda-low", 4), ("flip-bits=500", 4),
    ("chip=uc8151", 4)])
def test_a_bad_fixture_is_an_error_in_every_record(epdctl, fault, code):
    result = Sim(epdctl)("test", "--log", "log.jsonl", "--junit", "unit.xml", faults=fault, code=code)
    assert result["verdict"] == read_log("log.jsonl")[0]["verdict"] == "error"
    assert ElementTree.parse("unit.xml").find("testsuite").get("errors") == "1"
    assert all(step["value"] is not None for step in result["steps"] if step["verdict"] == "pass")


def test_an_empty_socket_passes_no_step(epdctl):
    assert having(Sim(epdctl, UC8151)("test", faults="no-panel", code=4), "pass") == set()


def test_limits_are_read_as_people_type_them(epdctl):
    sim = Sim(epdctl)
    result = sim("test", *limits(f"Panel = {WINSTAR}", "TEMPERATURE: 15 to 22,5 °C",
                                 "vcom 1,9V .. 2100mV", "identity 0x02 or 01h", "refresh_ms 2s..3500",
                                 "waveform-version 00 00 00 01", "ram skip"), code=1)
    steps = {step["name"]: step for step in result["steps"]}
    assert having(result, "fail") == {"temperature", "waveform-version"}
    assert [steps["temperature"][key] for key in ("value", "low", "high")] == [23, 15, 22.5]
    assert (steps["vcom"]["limits"], steps["ram"]["verdict"]) == ("-2.1 .. -1.9 V", "skipped")


def test_a_unit_at_the_end_of_a_range_is_for_both_numbers(epdctl):
    result = Sim(epdctl)("test", *limits("refresh-ms 2.5 .. 3.5 s", "vcom -2200 .. -1200 mV",
                                         "temperature any"))
    steps = {step["name"]: step["limits"] for step in result["steps"]}
    assert [steps[name] for name in ("refresh-ms", "vcom", "temperature")] == [
        "2500 .. 3500 ms", "-2.2 .. -1.2 V", None]


def test_a_hash_may_be_cut_as_it_is_printed(epdctl):
    sim = Sim(epdctl)
    start = hashlib.sha256(bytes.fromhex(sim("lut", "dump")["bytes"])).hexdigest()[:12]
    sim("test", *limits(f"lut-hash {start}"))
    assert having(sim("test", *limits(f"lut-hash {start[::-1]}"), code=1), "fail") == {"lut-hash"}


def test_a_draft_keeps_the_earlier_limits(epdctl):
    Path("good").write_text("format 1 # edited\n")
    Sim(epdctl)("test", "--write-limits", "good")
    assert Path("good.1").read_text() == "format 1 # edited\n"


@pytest.mark.parametrize("mistake", [("--limits", "missing"), ("-p", "missing")])
def test_a_passing_report_does_not_outlive_a_run_that_could_not_start(epdctl, mistake):
    Sim(epdctl)("test", "--junit", "unit.xml")
    Sim(epdctl)("test", "--junit", "unit.xml", *mistake, code=2)
    assert "missing" in ElementTree.parse("unit.xml").find(".//testcase[@name='fixture']/error").get("message")


@pytest.mark.parametrize("line, remedy", [
    ("temprature 1..2", "temperature"), ("temperature 15-35", "LOW .. HIGH"), ("vcom", "missing"),
    ("identity new", "hex"), ("supply 3.3V", '"ok"'), (f"panel {DKE}", "its own limits"),
    ("wiring skip", '"ok"'), ('identity ""', "empty"), ("identity 01 or", "empty"),
    ("lut-hash 78634b", "12 digits"), ("glass ok", "no glass-break detector")])
def test_a_bad_limits_file_is_refused_before_the_test(epdctl, line, remedy):
    sim = Sim(epdctl)
    result = sim("test", *limits(line), code=2)
    assert "limits:2" in result["error"]["message"] and remedy in result["error"]["message"]
    assert result["verdict"] == "error" and sim.is_untouched()


def test_a_value_that_cannot_be_read_never_passes(epdctl):
    assert "no unit could pass" in Sim(epdctl, IL3895).error("test", *limits("temperature 0..40"), code=2)
    older_chip = Sim(epdctl, UC8151)("test", *limits("glass ok"), faults="chip=uc8151c", code=1)
    assert having(older_chip, "fail") == {"glass"}


def test_an_open_glass_loop_fails_a_unit_only_if_the_limits_ask(epdctl):
    sim = Sim(epdctl, UC8151)
    assert sim("test", faults="no-glass-loop")["verdict"] == "pass"
    assert having(sim("test", *limits("glass ok"), faults="cracked-glass", code=1), "fail") == {"glass"}


def test_a_fixture_without_a_read_path_can_say_so(epdctl):
    result = Sim(epdctl)("test", *limits("read-path skip"), faults="sda-unwired")
    assert having(result, "pass") == {"wiring", "refresh-ms", "clear"}


def test_a_serial_stays_text_in_every_record_and_a_retest_overwrites_nothing(epdctl):
    sim = Sim(epdctl, WINSTAR, "--serial", SERIAL, "--station", "@line 2")
    for log in "log.jsonl", "log.csv":
        sim("test", "--log", log, "--junit", "unit.xml", faults="low-supply", code=1)
        sim("vcom", "program", "-1.5", *BURN, "--log", log)
        result = sim("test", "--log", log, "--junit", "unit.xml")
        records, guard = read_log(log), "'" * log.endswith(".csv")
        assert [(record["kind"], record["verdict"]) for record in records] == [
            ("test", "fail"), ("burn", "pass"), ("test", "pass")]
        for record in records:
            assert (record["serial"], record["station"]) == (guard + SERIAL, guard + "@line 2")
            assert record["descriptor_sha256"] == result["descriptor_sha256"]
            assert record["adapter"] == "sim:desk" and record["simulated"] in (True, "true")
    assert records[2]["vcom"] == "-1.5" and json.loads(records[1]["details"])["outcome"] == "unchanged"

    suites = [ElementTree.parse(f"unit.xml{end}").find("testsuite") for end in (".1", ".2", ".3", "")]
    assert [suite.get("failures") for suite in suites] == ["1", "0", "1", "0"]
    assert suites[0].find("properties/property[@name='serial']").get("value") == SERIAL
    assert suites[0].find("testcase[@name='supply']/failure") is not None


@pytest.mark.parametrize("log", ["log.jsonl", "log.csv"])
def test_a_torn_line_spoils_no_other(epdctl, log):
    sim = Sim(epdctl, IL3895)
    sim("test", "--log", log)
    Path(log).write_bytes(Path(log).read_bytes()[:-40])
    sim("test", "--log", log, "--serial", "next")
    last = read_log(log)[-1] if "csv" in log else json.loads(Path(log).read_text().splitlines()[-1])
    assert last["serial"] == "next"


def test_another_file_is_not_taken_for_a_log(epdctl):
    Path("stock.csv").write_text("part,count\n")
    assert "name a new file" in Sim(epdctl).error("test", "--log", "stock.csv", code=2)
    assert Path("stock.csv").read_text() == "part,count\n"


@pytest.mark.parametrize("log", ["log.jsonl", "log.csv"])
@pytest.mark.sweep(1)
def test_sixteen_fixtures_run_at_once_into_one_log(epdctl, log):
    processes = [
        subprocess.Popen([epdctl.path, "-p", DKE, "-d", f"sim:{number}", "test", "--log", log,
                          "--serial", str(number), "--sim-fault", f"temperature={40 + number}"],
                         env=epdctl.env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        for number in range(16)]
    assert [process.wait() for process in processes] == [0] * 11 + [1] * 5
    assert sorted((int(record["serial"]), record["verdict"]) for record in read_log(log)) == [
        (number, "pass" if number <= 10 else "fail") for number in range(16)]
