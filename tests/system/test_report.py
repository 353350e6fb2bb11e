"""`epdctl report`, on logs that epdctl wrote and on logs whose figures are known beforehand."""
import csv
import gzip
import io
import json
import random
import re
import signal
import subprocess
import time
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT
from sim import BURN, Sim

RELEASED = ROOT / "tests/formats/1"
COLUMNS = (RELEASED / "units.csv").read_text().splitlines()[0].split(",")
START = 1_767_225_600  # 2026-01-01T00:00:00Z
HOSTILE = ["=1+1", "'quoted", "-5", "@a", "00123", 'a,"b";c', "<script>alert(1)</script>", "é&温度",
           "%s%n", "1E+5"]


def stamp(seconds):
    return time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(seconds))


def record(serial, verdict="pass", at=0, steps=(), **others):
    return {"format": 1, "time": stamp(START + at), "kind": "test", "serial": serial,
            "station": "east", "adapter": "port:1-1", "panel": "tiny", "simulated": False,
            "verdict": verdict, "message": None, "steps": list(steps)} | others


def step(name, value=None, verdict="pass", **others):
    return {"name": name, "verdict": verdict, "value": value} | others


def as_json(records):
    return "".join(json.dumps(each, separators=(",", ":")) + "\n" for each in records)


def as_csv(records, columns=COLUMNS, **dialect):
    """As a spreadsheet saves it, with quotes only where they are needed."""
    out = io.StringIO()
    writer = csv.writer(out, **{"lineterminator": "\n"} | dialect)
    writer.writerow(columns)
    for each in records:
        details = json.dumps({key: each[key] for key in each if key not in COLUMNS})
        cells = each | {"details": details, "simulated": str(each["simulated"]).upper()}
        writer.writerow(cells.get(name) for name in columns)
    return out.getvalue()


@pytest.fixture
def report(epdctl):
    """Each log is a list of records, or the file's text or bytes."""
    def run(*logs, options=(), code=0):
        names = [f"log-{number}" for number in range(len(logs))]
        for name, log in zip(names, logs):
            content = as_json(log) if isinstance(log, list) else log
            Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return epdctl.json("report", *names, *options, code=code)
    return run


def pick(result, keys):
    return [result[key] for key in keys.split()]


def yields(result):
    return pick(result, "units first_pass_yield final_yield")


def damage(result):
    return [each["line"] for each in result["damaged_lines"]]


class Page(HTMLParser):
    def __init__(self, name):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(Path(name).read_text())

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.texts.append(data)

    def find(self, tag, style):
        return [attrs for name, attrs in self.tags if (name, attrs.get("class")) == (tag, style)]


@pytest.mark.parametrize("name", ["units.jsonl", "units.csv"])
def test_a_released_log_is_read_and_its_rehearsal_left_out(epdctl, name):
    result = epdctl.json("report", RELEASED / name)
    assert yields(result) == [0, None, None]
    assert pick(result, "simulated simulated_left_out warnings") == [False, 1, []]
    assert "left out: 1 (--simulated" in epdctl("report", RELEASED / name).stdout
    result = epdctl.json("report", RELEASED / name, "--simulated")
    assert yields(result) == [1, 1, 1]
    assert pick(result, "simulated simulated_left_out simulated_included") == [True, 0, 1]
    assert {name: each["mean"] for name, each in result["measurements"].items()} \
        == {"temperature": 23, "vcom": -2, "refresh-ms": 3118}


@pytest.mark.parametrize("log", ["units.jsonl", "units.csv"])
def test_a_shift_on_the_simulator(epdctl, log):
    sim = Sim(epdctl)
    Path("hot.limits").write_text("format 1\ntemperature 40 .. 50\n")
    sim("test", "--log", log, "--serial", "A", "--limits", "hot.limits", code=1)
    sim("test", "--log", log, "--serial", "A")
    sim("test", "--log", log, "--serial", "B", faults="no-panel", code=4)
    sim("test", "--log", log, "--serial", "B")
    sim("vcom", "program", "-1.5", *BURN, "--log", log, "--serial", "B")
    result = epdctl.json("report", log, "--simulated")
    assert yields(result) == [2, 0.5, 1]
    assert pick(result, "records tests errors failures_by_step burns warnings") \
        == [5, 4, 1, {"temperature": 1}, {"burnt": 1}, []]


def test_first_and_final_go_by_time_and_errors_count_against_no_unit(report):
    records = [record("mended", "fail", 1), record("mended", "pass", 2),
               record("broken", "pass", 3), record("broken", "fail", 4),
               record("reseated", "error", 5), record("reseated", "pass", 6),
               record("reseated", "error", 7), record("bad", "fail", 8), record("bad", "fail", 9),
               record("good", "pass", 10), record("unknown", "error", 11), record(None, "fail", 12),
               record("ignored", "fail", 13, kind="burn", outcome="mismatch"),
               record("ignored", "fail", 14, kind="of-a-later-version")]
    for seed in range(4):
        random.Random(seed).shuffle(records)
        result = report(records[:6], as_csv(records[6:]))
        assert yields(result) == [5, 3 / 5, 3 / 5]
        assert pick(result, "retested_units serials_with_only_errors tests_without_serial") == [3, 1, 1]
        assert pick(result, "passes failures errors duplicate_serials") == [4, 5, 3, []]
        assert pick(result, "first last") == [stamp(START + 1), stamp(START + 14)]


def test_time_zones_count_and_the_order_of_lines_breaks_a_tie(report):
    assert yields(report([record("A", "fail"), record("A", "pass")])) == [1, 0, 1]
    assert yields(report([record("A", "fail"),
                          record("A", "pass", time="2026-01-01T07:00:00.5+08:00")])) == [1, 1, 0]


def test_failures_are_counted_by_step_with_the_most_frequent_first(report):
    ram, glass = step("ram", verdict="fail"), step("glass", verdict="fail")
    result = report([record("A", "fail", steps=[ram, glass]), record("B", "fail", steps=[glass]),
                     record("C", "fail"), record("D", "error", steps=[ram])])
    assert list(result["failures_by_step"].items()) == [("glass", 2), ("ram", 1), ("(no step)", 1)]


@pytest.mark.parametrize("verdict", ["fail", "error"])
def test_a_bad_fixture_comes_first_and_only_it_is_suspect(report, verdict):
    records = [record(f"{port}-{n}", verdict if n < bad else "pass", n, message=f"slip {n}",
                      adapter=f"port:1-{port}" + (f" serial:FT{port}" if n >= bad else ""))
               for port, bad in enumerate([1, 3, 15, 0]) for n in range(40)]
    fixtures = report(records, [record("X", station="west", fixture="left")])["fixtures"]
    assert [pick(each, "station fixture tests suspect") for each in fixtures] == [
        ["east", "port:1-2", 40, True], ["east", "port:1-1", 40, False],
        ["east", "port:1-0", 40, False], ["east", "port:1-3", 40, False], ["west", "left", 1, False]]
    assert pick(fixtures[0], "yield error_rate last_error") \
        == ([25 / 40, 0, None] if verdict == "fail" else [1, 15 / 40, "slip 14"])


@pytest.mark.parametrize("mean, deviation, low, high", [
    (-1.5, 0.2, -2.2, -1.2), (3100, 40, 3050, 9000), (30, 1, 18, 28), (1e8, 0.5, 0, 1e8 + 2)])
def test_the_statistics_are_numpy_s(report, mean, deviation, low, high):
    values = np.random.default_rng(1).normal(mean, deviation, 400)
    records = [record(f"A{n}", "pass" if low <= value <= high else "fail", 10 * n,
                      [step("any-name", value, unit="V", low=low, high=high), step("identity", "01")])
               for n, value in enumerate(values)]
    records += [record("B", "error", steps=[step("any-name", 0)]), record("C", steps=[step("any-name")])]
    (name, found), = report(records[::2], as_csv(records[1::2]))["measurements"].items()
    spread = values.std(ddof=1)
    assert [name, *pick(found, "count unit outside")] \
        == ["any-name", 400, "V", np.sum((values < low) | (values > high))]
    assert pick(found, "mean min max") == pytest.approx([values.mean(), values.min(), values.max()], 1e-9)
    assert pick(found, "deviation cpk") == pytest.approx(
        [spread, min(high - values.mean(), values.mean() - low) / (3 * spread)], 1e-6)
    start, width, counts = pick(found["histogram"], "start width counts")
    assert counts == list(np.histogram(values, start + width * np.arange(len(counts) + 1))[0])
    assert sum(counts) == 400
    assert [each["mean"] for each in found["trend"]] \
        == pytest.approx([values[n:n + 30].mean() for n in range(0, 400, 30)], 1e-9)


def test_a_figure_that_cannot_be_given_is_null(report):
    found = report([record("A", steps=[step("once", 1, low=0, high=2)])] + [
        record("B", steps=[step("steady", -1.35, low=-2, high=-1), step("free", n),
                           step("capped", n, high=7)]) for n in range(3)])["measurements"]
    assert {name: pick(each, "deviation cpk") for name, each in found.items()} \
        == {"once": [None, None], "steady": [0, None], "free": [1, None], "capped": [1, 2]}


def test_cpk_is_against_the_latest_limits_and_says_so(report, epdctl):
    found = report([record("A", at=at, steps=[step("v", at, low=-9, high=high)])
                    for at, high in [(0, 10), (2, 4), (1, 10)]])["measurements"]["v"]
    assert pick(found, "high cpk limits_changed") == [4, 1, True]
    assert "limits changed" in epdctl("report", "log-0").stdout


def test_each_step_of_a_chip_gets_a_bin_of_its_own(report):
    found = report([record(None, steps=[step("v", -n / 10, low=-2.2, high=-1.2)])
                    for n in range(12, 20)])["measurements"]["v"]
    assert found["histogram"] == {"start": -1.95, "width": 0.1, "counts": [1] * 8}


def test_duplicates_and_unknown_burns_are_listed(report):
    burn = {"kind": "burn", "target": "vcom-program"}
    result = report([record("twin", at=9), record("twin", at=3), record("retest", "fail"),
                     record("retest", at=5), record("retest", "error", 2, **burn, outcome="unknown"),
                     record("twin", **burn, outcome="burnt")])
    assert result["duplicate_serials"] \
        == [{"serial": "twin", "passes": 2, "first": stamp(START + 3), "last": stamp(START + 9)}]
    assert result["unknown_burns"] == [
        {"serial": "retest", "time": stamp(START + 2), "station": "east", "fixture": "port:1-1",
         "target": "vcom-program", "final_verdict": "pass"}]
    assert result["burns"] == {"unknown": 1, "burnt": 1}


def test_the_trend_has_each_unit_in_the_period_of_its_first_test(report):
    result = report([record("A", "fail", 0), record("B", "pass", 59), record("A", "pass", 120),
                     record("C", "error", 179)])
    assert result["period_seconds"] == 60
    assert [pick(each, "start tests errors units first_pass_yield") for each in result["trend"]] == [
        [stamp(START), 2, 0, 2, 0.5], [stamp(START + 60), 0, 0, 0, None],
        [stamp(START + 120), 2, 1, 0, None]]


@pytest.mark.parametrize("options, units", [
    ("--since 2026-01-01", 3), ("--since 2026-01-01T06:00", 2), ("--since 2026-01-01T06:00:01Z", 1),
    ("--since 2026-01-01T14:00+08:00", 2), ("--since 2026-01-01T01:01-0500", 1),
    ("--station west", 1), ("--station east --since 2026-01-01", 2), ("--station wes", 0)])
def test_filters(report, options, units):
    result = report([record("A", at=-1), record("B"), record("C", at=6 * 3600),
                     record("D", at=86400, station="west")], options=options.split())
    assert pick(result, "units filtered_out") == [units, 4 - units]


def test_since_takes_an_age(report):
    records = [record(str(hours), time=stamp(time.time() - 3600 * hours)) for hours in (1, 7, 30)]
    assert [report(records, options=["--since", age])["units"] for age in ("30min", "90m", "8h", "2d")] \
        == [0, 1, 2, 3]


@pytest.mark.parametrize("since", ["01/02/2026", "2026-02-30", "2026-01-01T24:00", "8", "yesterday"])
def test_a_time_that_is_unclear_is_refused(report, since):
    assert "2026-01-31T06:00" in report([], options=["--since", since], code=2)["error"]["message"]


def test_damaged_json_lines_are_named_and_skipped(report, epdctl):
    good = as_json([record("A", steps=[step("v", 1)])])
    bad = ["stray words\n", good[:-9] + "\n", "[1]\n", "\0\0\0\n", good[:-1] + good,
           "x" * 600_000 + good, good.replace("}]", "},]"), *(as_json([each]) for each in [
               record("B", "maybe"), record(7), record("B", time="noon"), record("B", simulated=None),
               record("B", steps=[{}]), record("B", steps=[step("v", 1e300)]), record("B", kind="burn")])]
    result = report("".join(line + good for line in bad) + "\n" + good[:40])
    assert damage(result) == [*range(1, 2 * len(bad), 2), 2 * len(bad) + 2]
    assert pick(result, "units tests") == [1, len(bad)]
    assert "log-0:3: skipped a damaged line" in epdctl("report", "log-0").stderr


def test_a_torn_row_swallows_no_other_and_a_message_may_span_lines(report):
    header, row = as_csv([record("A", steps=[step("v", 1)])]).splitlines()
    spanning = as_csv([record("B", "error", message='one\n\n"two"')]).split("\n", 1)[1]
    result = report(f"{header}\n{row[:-9]}\n{spanning}{row[:-9]}\"\n{row[:30]}\n{row}\n{row[:-1]}")
    assert damage(result) == [2, 6, 7, 9]
    assert pick(result, "passes errors") == [1, 1]
    assert result["fixtures"][0]["last_error"] == 'one\n\n"two"'


def test_steps_are_found_however_the_json_is_laid_out(report):
    steps = [step("v", 2, message='} ] "steps":[{'), step("w", 3, extra={"steps": [{"a": 1}]})]
    decoy = {"notes": {"steps": [step("decoy", 1)]}}
    lines = [json.dumps(record("A", steps=steps)), json.dumps(decoy | record("B")),
             json.dumps(record("C", steps=[step("v", 4)]), sort_keys=True, separators=(" , ", " : "))]
    found = report("\n".join(lines))["measurements"]
    assert {name: each["mean"] for name, each in found.items()} == {"v": 3, "w": 3}


SHIFT = [record(f"温度-{n % 90}", "pass" if n % 7 else "fail", n, [step("v", n / 8)]) for n in range(120)]
RESAVED = {
    "mark and CRLF": as_csv(SHIFT, lineterminator="\r\n").encode("utf-8-sig"),
    "CR": as_csv(SHIFT, lineterminator="\r"),
    "German": "sep=;\n" + as_csv(SHIFT, delimiter=";").replace("FALSE", "FALSCH") + ";;;;\n",
    "Unicode text": as_csv(SHIFT, delimiter="\t", lineterminator="\r\n").encode("utf-16"),
    "other columns": as_csv(SHIFT, ["remark", *reversed(COLUMNS)], quoting=csv.QUOTE_ALL),
    "joined": as_csv(SHIFT[:40]) + as_json(SHIFT[40:80]) + "\ufeff" + as_csv(SHIFT[80:], delimiter=";"),
    "JSON in UTF-16": as_json(SHIFT).encode("utf-16-be"),
    "numbers with a point": as_csv(each | {"format": 1.0} for each in SHIFT[:60])
    + as_json(each | {"format": 1.0} for each in SHIFT[60:]),
}


@pytest.mark.parametrize("form", RESAVED)
def test_a_log_that_was_saved_again_gives_the_same_report(report, form):
    assert report(RESAVED[form]) == report(SHIFT)


def test_what_a_spreadsheet_did_to_serials_is_not_passed_over(report):
    assert "such as 00123" in report(as_csv([record("123")]))["warnings"][0]
    for rounded in "1.23457E+11", "1,23457E+11":
        message = report(as_csv([record(rounded)], delimiter=";"), code=2)["error"]["message"]
        assert message.startswith(f"log-0:2: a spreadsheet has rounded the serial to {rounded}")
    assert "not UTF-8" in report(as_csv([record("é")]).encode("cp1252"))["damaged_lines"][0]["reason"]


@pytest.mark.parametrize("content, complaint", [
    ("name,price\ntea,3\n", "not an epdctl log"), ('{"ok":true}\n', "not an epdctl log"),
    (gzip.compress(as_json(SHIFT).encode(), mtime=0), "not an epdctl log"),
    (as_csv(SHIFT).split("\n", 1)[1], "with its header"),
    (as_csv(SHIFT, COLUMNS[:-1]), 'lacks the column "details"'),
    ([record("A"), record("B", format=2)], "log-1:2: a newer epdctl"),
    ([record("A", steps=[step(str(n), n) for n in range(101)])], "more than 100 steps"),
], ids=range(7))
def test_a_file_that_cannot_be_used_is_refused_by_name(report, content, complaint):
    result = report(SHIFT[:1], content, code=2)
    assert complaint in result["error"]["message"] and "log-1" in result["error"]["message"]
    assert result["warnings"] == [] and "units" not in result


@pytest.mark.parametrize("name", ["missing", ".", "/dev/zero"])
def test_what_is_no_file_of_records_is_refused(epdctl, name):
    assert name in epdctl("report", name, code=2).stderr


def test_an_empty_log_a_pipe_and_a_log_that_is_named_twice(report, epdctl):
    assert yields(report("", as_csv([]), options=["-o", "empty.html"])) == [0, None, None]
    assert epdctl.json("report", "-", input=as_csv(SHIFT))["tests"] == len(SHIFT)
    result = report([record("A")], options=["./log-0"])
    assert pick(result, "tests warnings") == [1, ["./log-0 was named twice, and counts once"]]


def test_a_signal_ends_the_wait_for_a_pipe(epdctl):
    with subprocess.Popen([epdctl.path, "report", "-"], stdin=subprocess.PIPE, stderr=subprocess.PIPE,
                          text=True) as process:
        process.stdin.write("torn\n" + as_json(SHIFT))
        process.stdin.flush()
        assert "damaged" in process.stderr.readline()
        process.terminate()
        assert process.wait(60) == 128 + signal.SIGTERM


def test_serials_stay_text_from_either_log_to_every_output(epdctl):
    for serial in HOSTILE:
        for log in "units.csv", "units.jsonl":
            Sim(epdctl)("test", f"--serial={serial}", f"--station={serial}", "--log", log)
    arguments = "report", "units.csv", "units.jsonl", "--simulated"
    result = epdctl.json(*arguments, "-o", "page.html")
    assert [each["serial"] for each in result["duplicate_serials"]] == HOSTILE
    assert pick(result, "units fixture_count warnings") == [len(HOSTILE), len(HOSTILE), []]
    page, text = Page("page.html"), epdctl(*arguments).stdout
    assert all(page.texts.count(serial) == 2 and f"\n  {serial} " in text for serial in HOSTILE)


def test_a_log_can_put_no_markup_on_the_page_and_no_escape_on_the_terminal(report, epdctl):
    evil = "\x1b[2J'\"><img src=x>"
    names = dict.fromkeys(["station", "adapter", "panel", "message", "target"], evil)
    report([record(evil, verdict, steps=[step(evil, 1, "fail", unit="<img>")], **names)
            for verdict in ("pass", "pass", "fail", "error")]
           + [record(evil, kind="burn", outcome=outcome, **names) for outcome in (evil, "unknown")],
           options=["-o", "page.html"])
    assert "\x1b" not in epdctl("report", "log-0").stdout
    for tag, attrs in Page("page.html").tags:
        assert tag not in ("img", "script", "link")
        assert "src" not in attrs and attrs.get("href", "#").startswith("#")


def test_the_histogram_shows_rejects_beyond_the_limit(report):
    report([record(None, steps=[step("v", value, low=10, high=20)]) for value in (12, 12, 18, 23)],
           options=["-o", "page.html"])
    page = Page("page.html")
    low, high = (float(line["x1"][:-1]) for line in page.find("line", "limit")[:2])

    def value_of(bar):
        return 10 + 10 * (float(bar["x"][:-1]) + float(bar["width"][:-1]) / 2 - low) / (high - low)
    assert [(round(value_of(bar)), bar["height"]) for bar in page.find("rect", "passes")[1:]] \
        == [(12, "100.00%"), (18, "50.00%")]
    assert [round(value_of(bar)) for bar in page.find("rect", "failures")] == [23]


def test_long_lists_are_cut_and_still_counted(report, epdctl):
    log = as_json(record(f"A{n % 2000}", at=9000 * n, adapter=f"sim:{n}", steps=[step("v", n)])
                  for n in range(4000)) + as_json([record("B", "fail")]) + "torn\n" * 1500
    result = report(log, options=["-o", "page.html"])
    for name, count in ("duplicate_serial", 2000), ("fixture", 4001), ("damaged_line", 1500):
        assert (len(result[name + "s"]), result[name + "_count"]) == (1000, count)
    assert len(result["warnings"]) == 21 and len(result["trend"]) <= 60
    assert Path("page.html").stat().st_size < 200_000 and "And 1800 more." in Page("page.html").texts
    assert re.search(r"Final yield +99.9% +2000 of 2001", epdctl("report", "log-0").stdout)


def test_the_page_replaces_no_log(report, epdctl):
    assert ".html" in report(SHIFT, options=["-o", "units.jsonl"], code=2)["error"]["message"]
    Path("log.html").symlink_to("log-0")
    assert "would write over" in epdctl("report", "log-0", "-o", "log.html", code=2).stderr
    assert epdctl("report", "log-0", "-o", "-").stdout.endswith("</html>\n")


def test_every_key_is_documented(report):
    def keys(value):
        if isinstance(value, dict):
            return set(value).union(*map(keys, value.values()))
        return set().union(*map(keys, value)) if isinstance(value, list) else set()
    result = report(as_json([*SHIFT, record("A", kind="burn", outcome="unknown")]) + "torn",
                    options=["-o", "page.html"])
    assert keys(result) - {"v", "tiny", "(no step)", "ok", "warnings"} \
        <= set(re.findall(r"\w+", (ROOT / "man/epdctl.1").read_text()))
