"""Endurance tests: patterns in turn, --count, and the log of refreshes with its report."""
import csv
import json
import re
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT
from sim import BLACK, RED, WHITE, Sim, assert_at_rest


@pytest.fixture
def sim(epdctl):
    return Sim(epdctl)


@pytest.mark.parametrize("name, half", [("hhalves", np.s_[:125]), ("vhalves", np.s_[:, :61])])
def test_a_half_is_black(sim, name, half):
    expected = np.full((250, 122, 3), WHITE)
    expected[half] = BLACK
    assert sim("pattern", name) and np.array_equal(sim.glass(), expected)


def test_patterns_and_inks_take_turns(epdctl, sim):
    assert "no ink" in sim.error("pattern", "checker", "red", code=2) and sim.is_untouched()
    assert "vhalves, or an ink" in sim.error("pattern", "black", "plaid", code=2)
    sim = Sim(epdctl, "waveshare-2in9b-v4")
    assert sim("pattern", "checker", "red")["frames_shown"] == 2 and (sim.glass() == RED).all()


@pytest.mark.parametrize("loop", [[], ["--loop"]])
def test_a_count_is_of_refreshes_and_no_pause_follows_the_last(sim, loop):
    result = sim("pattern", "black", "white", *loop, "--count", 5, "--interval", 150)
    assert [picture["name"] for picture in result["pictures"]] == ["black", "white"] * 2 + ["black"]
    assert 4 * 150 < result["simulation"]["elapsed_us"] / 1e6 < 5 * 150
    first, second = sim.picture(1), sim.picture(2)
    result = sim("show", first, first, second, first, *loop, "--count", 2, "--if-changed")
    assert (result["frames_shown"], result["frames_skipped"]) == (2, 1) and sim.shows(second)


def records(name="soak.jsonl"):
    return [json.loads(line) for line in Path(name).read_text().splitlines()]


def test_each_refresh_appends_a_record(sim):
    result = sim("pattern", "black", "white", "--count", 4, "--mode", "partial", "--full-every", 2, "--serial", "A1",
                 "--log", "soak.jsonl", faults="temperature=31", clean=True)
    assert [(each["number"], each["picture"], each["mode"], each["celsius"], each["serial"]) for each in records()] == [
        (1, "black", "full", 31, "A1"), (2, "white", "partial", 31, "A1"), (3, "black", "partial", 31, "A1"),
        (4, "white", "full", 31, "A1")]
    assert sum(each["refresh_ms"] for each in records()) == pytest.approx(result["simulation"]["busy_us"] / 1000, rel=0.1)
    assert all(re.fullmatch(r"[-\d]{10}T[:\d]{8}Z", each["time"]) for each in records())


@pytest.mark.parametrize("panel, celsius", [("waveshare-2in9-v2", "25"), ("waveshare-2in13-v1", "")])
def test_a_table_has_the_temperature_only_where_it_can_be_read(epdctl, panel, celsius):
    Sim(epdctl, panel)("pattern", "black", "--log", "soak.csv", faults="refresh-ms=100,temperature=25")
    with open("soak.csv", newline="") as file:
        row, = csv.DictReader(file)
    assert (row["kind"], row["temperature"]) == ("refresh", celsius) and 90 < int(row["refresh-ms"]) < 120
    assert epdctl.json("report", "soak.csv", "--simulated")["soaks"][0]["refreshes"] == 1


def test_a_refresh_that_cannot_have_changed_the_glass_is_marked(epdctl, sim):
    sim("pattern", "black", "--log", "soak.jsonl")
    sim("pattern", "white", "--log", "soak.jsonl", faults="refresh-ms=100")
    assert [each["too_short"] for each in records()] == [False, True]
    assert epdctl.json("report", "soak.jsonl", "--simulated")["soaks"][0]["too_short"] == 1


def test_a_fault_ends_the_run_with_its_record_and_the_cycles_count_on(epdctl, sim):
    soak = ["pattern", "black", "white", "--count", 9, "--interval", 150, "--log", "soak.jsonl"]
    result = sim(*soak, faults="busy-high", code=4)
    assert [(each["number"], each["verdict"], each["message"]) for each in records()] == [
        (1, "error", result["error"]["message"])]
    assert_at_rest(sim(*soak, faults="signal=TERM@400000", code=143)["simulation"])
    sim(*soak)
    summary, = epdctl.json("report", "soak.jsonl", "--simulated")["soaks"]
    assert [summary[key] for key in ("runs", "refreshes", "last_cycle", "faults", "last_fault_cycle")] == [3, 12, 12, 1, 1]


def test_a_log_that_cannot_be_written_is_found_first(sim):
    assert "log" in sim.error("pattern", "black", "--log", "nowhere/soak.jsonl", code=2) and sim.is_untouched()


def test_a_report_plots_refreshes_by_cycle_and_keeps_them_out_of_the_yield(epdctl, sim):
    sim("test", "--serial", "<A>", "--log", "units.jsonl")
    sim("pattern", "black", "--serial", "<A>", "--log", "soak.jsonl")
    made = [records()[0] | {"number": number, "refresh_ms": 2000 + number, "time": "2025-01-01T00:00:00Z"}
            for number in range(1, 601)]
    made.append(made[0] | {"number": 601, "verdict": "error", "message": "it <broke>", "refresh_ms": None})
    Path("soak.jsonl").write_text("".join(json.dumps(each) + "\n" for each in made))
    alone = epdctl.json("report", "units.jsonl", "--simulated")
    both = epdctl.json("report", "units.jsonl", "soak.jsonl", "--simulated", "-o", "page.html")
    assert {key for key in alone if alone[key] != both[key]} == {
        "logs", "records", "first", "simulated_included", "refresh_records", "soaks", "soak_count"}
    trend = both["soaks"][0]["measurements"]["refresh_ms"]["trend"]
    assert [point["mean"] for point in trend] == pytest.approx(np.arange(2001, 2601).reshape(60, 10).mean(axis=1))
    page = Path("page.html").read_text()
    assert "cycles 591 to 600: 2595.5, from 2591 to 2600" in page and "at cycle 601" in page
    assert "<A>" not in page and "<broke>" not in page
    assert "yield" not in epdctl("report", "soak.jsonl", "--simulated").stdout


def test_a_stored_log_of_refreshes_opens(epdctl):
    result = epdctl.json("report", ROOT / "tests/formats/1.2/soak.jsonl", "--simulated")
    soak, = result["soaks"]
    assert (soak["serial"], soak["refreshes"], soak["last_fault_cycle"], result["tests"]) == ("A017", 3, 4, 0)
    assert "unplugged" in soak["last_fault"] and soak["measurements"]["celsius"]["mean"] == 23
