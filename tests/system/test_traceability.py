"""Wrong scans, attempts and tags, from the command line to the log and the report."""
import csv
import hashlib
import json
import os
from pathlib import Path
from xml.etree import ElementTree

import pytest
from sim import BURN, WINSTAR
from test_report import Page, as_json, pick, record, report, stamp, step, START  # noqa: F401 (fixture)
from test_station import fixtures, records, start, verdicts  # noqa: F401 (fixture)


@pytest.fixture(autouse=True)
def line(epdctl):
    epdctl.env["EPDCTL_PANEL"] = WINSTAR


def limits(*lines):
    Path("limits").write_text("\n".join(["format 1", "ram skip", "refresh-ms skip", "clear skip", *lines, ""]))
    return "--limits", "limits"


def test_only_a_scan_that_matches_the_pattern_is_tested(epdctl):
    result = epdctl.json("station", *fixtures("AB"), *limits("serial S[0-9]{3}"), "--log", "log",
                         input="A S001 -1.52\nA\nC\nA xS001\n]C0B\n]C0S002\n")
    assert verdicts(records()) == [("B", "S002", "pass")] and result["refused"] == 3
    assert not Path("A").exists()
    refused = epdctl.json("-d", "sim:A", "test", "--serial", "S0011", *limits("serial S[0-9]{3}"), code=6)
    assert refused["kind"] == "refusal" and not Path("A").exists()


def test_a_calibration_that_was_stored_under_a_prefix_is_still_found(epdctl):
    stored = Path(epdctl.json("-d", "sim:A", "vcom", "set", "-1.5", "--serial", "S001")["file"])
    digest = hashlib.sha256(b"]C0S001").hexdigest()[:16]
    stored.with_name(f"{stored.name.split('+')[0]}+_C0S001-{digest}.json").write_text(
        stored.read_text().replace("S001", "]C0S001"))
    stored.unlink()
    assert epdctl.json("-d", "sim:A", "vcom", "get", "--serial", "]C0S001")["volts"] == -1.5


@pytest.mark.parametrize("log", ["log", "log.csv"])
def test_one_attempt_too_many_is_refused_and_logged(epdctl, log):
    def test(serial, fault, code):
        return epdctl.json("-d", "sim", "test", *limits("attempts 2"), "--log", log, "--serial", serial,
                           code=code, env={"EPDCTL_SIM_FAULTS": fault})
    for serial, fault, code in ('S"1', "no-hv", 1), ('S"11', "no-hv", 1), ('S"1', "no-panel", 4), ('S"1', "no-hv", 1):
        test(serial, fault, code)
    assert "2 of the 2 attempts" in test('S"1', "", 6)["error"]["message"]
    test('S"11', "", 0)
    assert epdctl.json("station", "-d", "sim", "--limits", "limits", "--log", log, input='S"1\n', code=6)["tests"] == 0
    result = epdctl.json("report", log, "--simulated", "--serial", 'S"1')
    assert [each["kind"] for each in result["history"]] == ["test"] * 3 + ["refusal"] * 2
    assert pick(result, "tests refused failed_serials") == [3, 2, ['S"1']]


def test_a_station_counts_the_attempts_that_others_add_and_follows_a_new_log(start):
    station = start(*fixtures("A"), *limits("attempts 1"), "--sim-fault", "no-hv")
    assert "FAIL" in station.ask("S1") and "1 of the 1 attempts" in station.ask("S1")
    aborted = as_json([record("S2", "error", steps=[step("ram", verdict="fail")], simulated=True)])
    with open("log", "a") as log:
        log.write(aborted)
    assert "1 of the 1 attempts" in station.ask("S2")
    os.rename("log", "log.old")
    assert "FAIL" in station.ask("S2")


@pytest.mark.parametrize("rule, options, words", [
    ("attempts 2", "--serial S1", "give --log"), ("attempts 2", "--serial S1 --log -", "give --log"),
    ("attempts 2", "--log log", "--serial"), ("serial S1", "", "--serial"), ("attempts 0", "", "limits:5"),
    ("", "--tag lot", "KEY=VALUE"), ("", "--tag lot=1 --tag lot=2", "twice"),
    ("", "--junit -", "standard output"), ("", "--json --log -", "needs standard output")])
def test_what_could_not_be_kept_to_is_refused(epdctl, rule, options, words):
    assert words in epdctl("-d", "sim", "test", *limits(rule), *options.split(), code=2).stderr
    assert not Path("-").exists()


def test_a_record_has_its_tags_its_cycle_and_its_limits(epdctl):
    tags = {"lot": "=1+1", "work order": '<a b="c">&é'}
    options = ["-d", "sim", *(f"--tag={key}={value}" for key, value in tags.items()), "--tag", "shift="]
    epdctl(*options, "test", *limits(), "--log", "log.csv", "--junit", "unit.xml")
    details = json.loads(next(csv.DictReader(open("log.csv")))["details"])
    assert pick(details, "tags limits_sha256") == [tags, hashlib.sha256(Path("limits").read_bytes()).hexdigest()]
    assert 0 <= details["cycle_ms"] < 600_000
    properties = {each.get("name"): each.get("value") for each in ElementTree.parse("unit.xml").iter("property")}
    assert {key: properties[f"tags.{key}"] for key in tags} == tags
    burn = json.loads(epdctl(*options, "vcom", "program", "-1.5", *BURN, "--log", "-").stdout)
    assert pick(burn, "kind outcome tags limits_sha256") == ["burn", "burnt", tags, None]
    assert not Path("-").exists()


def test_a_scan_changes_a_tag_for_the_units_that_follow(epdctl):
    result = epdctl.json("station", *fixtures("ABC"), "--tag", "lot=1", "--tag", "operator=", "--log", "log",
                         input="A S1\nB\n]C0lot=2\nS2\nlto=3\noperator=Ann Lee\nlot=\nC S3\n")
    assert {each["serial"]: each["tags"] for each in records()} \
        == {"S1": {"lot": "1"}, "S2": {"lot": "2"}, "S3": {"operator": "Ann Lee"}}
    assert result["refused"] == 1 and 'no tag "lto"' in result["refusals"][0]


LOTS = [record("A", "fail", 0, tags={"lot": "9"}), record("B", "pass", 600, tags={"lot": "9", "by": "<b>"}),
        record("C", "fail", 900, tags={"lot": "10"}), record("A", "pass", 1200, tags={"lot": "9"}),
        record("D", "error", 1500, tags={"lot": "10"}), record("E", "fail", 1800)]


def test_the_report_names_the_rejects_and_gives_each_tag_its_yield(report, epdctl):
    result = report(LOTS, options=["-o", "page.html"])
    assert pick(result, "failed_serials units_per_hour") == [["C", "E"], 8]
    assert [pick(each, "key value units first_pass_yield final_yield") for each in result["yield_by_tag"]] \
        == [["by", "<b>", 1, 1, 1], ["lot", "9", 2, 0.5, 1], ["lot", "10", 1, 0, 0]]
    assert "<b>" in Page("page.html").texts and "\n  C\n  E\n" in epdctl("report", "log-0").stdout
    for tags, units in (["lot=9"], 2), (["lot=9", "by=<b>"], 1), (["lot="], 1), (["lot=1"], 0):
        assert report(LOTS, options=[f"--tag={tag}" for tag in tags])["units"] == units


def test_a_history_is_whole_and_in_order(report, epdctl):
    burn = record("A", at=5, kind="burn", target="vcom-program", outcome="burnt", old="-2 V", new="-1.5 V")
    tests = [record("A", "fail", at, [step("v", at, unit="V")]) for at in range(60, 0, -1) if at != 5]
    history = report(tests, [burn, record("AA")], options=["--serial", "A"])["history"]
    assert [each["time"] for each in history] == [stamp(START + at) for at in range(1, 61)]
    text = epdctl("report", "log-0", "log-1", "--serial", "A").stdout
    assert history[4] == burn and "vcom-program burnt: -1.5 V, was -2 V" in text and "v 60 V" in text


def test_a_serial_in_two_places_at_once_is_pointed_out(report):
    def pair(serial, end, **others):
        return [record(serial, "fail", 100, cycle_ms=20_000, time_ms=500), record(serial, at=end, **others)]
    west = {"station": "west", "cycle_ms": 10_000, "time_ms": 500}
    result = report(pair("within", 95, **west) + pair("after", 110, **west) + pair("before", 80, **west)
                    + pair("copy", 100, cycle_ms=20_000)
                    + pair("released", 102, station="west", steps=[step("refresh-ms", 3000)]))
    assert [pick(each, "serial station other_station") for each in result["overlapping_serials"]] \
        == [["within", "west", "east"], ["released", "east", "west"]]


@pytest.mark.parametrize("verdict", ["fail", "error"])
@pytest.mark.parametrize("bad_units", [1, 8])
def test_it_takes_several_units_to_make_a_fixture_suspect(report, verdict, bad_units):
    good = [record(f"{port}-{n}", adapter=f"port:1-{port}") for port in range(3) for n in range(20)]
    worst = report(good + [record(f"bad-{n % bad_units}", verdict) for n in range(8)])["fixtures"][0]
    assert pick(worst, "fixture suspect") == ["port:1-1", bad_units > 1]
