#!/usr/bin/python3
"""Times `epdctl report` on generated logs and prints Markdown tables.

Usage: tests/bench/logs.py PATH-TO-EPDCTL

The records are copies of one that the simulator gives, with other serials, times, fixtures and
values. They arrive through a pipe, as a million take 1.7 GB, so the times are CPU times.
Needs GNU time.
"""
import csv
import io
import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from report import print_table, verdict

SECONDS_TARGET, MEMORY_TARGET_MB, START = 10, 256, 1_767_225_600
MARKS = {"time": "@time@", "serial": "@serial@", "adapter": "@adapter@", "verdict": "@verdict@"}
VALUES = {"temperature": (23, 1.5), "vcom": (-1.5, 0.1), "vcom-measured": (-1.5, 0.1),
          "refresh-ms": (3100, 40)}


def templates(epdctl: str, folder: Path) -> dict[str, tuple[str, str]]:
    """For each form of log, its header and a line with fields for the % operator."""
    for name in "one.jsonl", "one.csv":
        subprocess.run([epdctl, "-p", "winstar-waa0213a2", "-d", f"sim:{folder}/unit", "test",
                        "--log", folder / name], check=True, capture_output=True)
    record = json.loads((folder / "one.jsonl").read_text()) | MARKS | {"simulated": False}
    steps = {step["name"]: step for step in record["steps"]}
    steps["vcom-measured"] = steps["vcom"] | {"name": "vcom-measured", "low": -2.2, "high": -1.2}
    record["steps"] = [step | {"value": f"@{name}@"} if name in VALUES else step
                       for name, step in steps.items()]

    def compact(value):
        text = json.dumps(value, separators=(",", ":"))
        for name in VALUES:
            text = text.replace(f'"@{name}@"', f"@{name}@")
        return text

    header, row = (folder / "one.csv").read_text().splitlines()[0], io.StringIO()
    cells = record | {name: f"@{name}@" for name in VALUES}
    cells |= {"details": compact({"steps": record["steps"]}), "simulated": "false"}
    csv.writer(row, lineterminator="\n").writerow(cells[name] for name in header.split(","))
    lines = {"JSON Lines": compact(record) + "\n", "CSV": row.getvalue()}
    for name in *MARKS, *VALUES:
        lines = {form: line.replace(f"@{name}@", f"%({name})s") for form, line in lines.items()}
    return {form: (header + "\n" if form == "CSV" else "", line) for form, line in lines.items()}


def measure(epdctl: str, folder: Path, header: str, line: str, count: int) -> tuple[float, ...]:
    """Seconds, megabytes, and the page's kilobytes. Each record is a new unit, the worst case."""
    page, usage, chance = folder / "page.html", folder / "usage", random.Random(1)
    with subprocess.Popen(["time", "-o", usage, "-f", "%U %S %M", epdctl, "--json", "report", "-",
                           "-o", page], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          text=True) as process:
        process.stdin.write(header)
        for number in range(count):
            fields = {name: round(chance.gauss(*spread), 2) for name, spread in VALUES.items()}
            process.stdin.write(line % (fields | {
                "time": time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(START + 5 * number)),
                "serial": f"WAA0213A2-2026-{number:09}", "adapter": f"port:1-{number % 16}",
                "verdict": "pass" if number % 37 else "fail"}))
        result = json.loads(process.communicate()[0])
    if result.get("units") != count:
        sys.exit(f"the report has not counted {count} units: {result.get('error')}")
    user, system, kibibytes = map(float, usage.read_text().split())
    return user + system, kibibytes * 1024 / 1e6, page.stat().st_size / 1000


def unit_seconds(epdctl: str, folder: Path, line: str, count: int) -> float:
    """From a scan to its verdict, on a station that counts attempts in a log of that many units."""
    log, limits = folder / f"station-{count}.jsonl", folder / "limits"
    limits.write_text("format 1\nattempts 2\n")
    line = line.replace('"simulated":false', '"simulated":true')
    fields = dict.fromkeys(VALUES, 1) | {"time": "2026-01-01", "adapter": "sim", "verdict": "pass"}
    with log.open("w") as out:
        out.writelines(line % (fields | {"serial": f"S{number}"}) for number in range(count))
    times = []
    with subprocess.Popen([epdctl, "-q", "-p", "winstar-waa0213a2", "-d", "sim", "station", "--log", log,
                           "--limits", limits], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          stderr=subprocess.DEVNULL, text=True, bufsize=1) as station:
        for number in range(9):
            start = time.monotonic()
            station.stdin.write(f"N{number}\n")
            if "PASS" not in station.stdout.readline():
                sys.exit("the station has not passed a good unit")
            times.append(time.monotonic() - start)
        station.communicate()
    return statistics.median(times)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    epdctl = str(Path(sys.argv[1]).resolve())
    runs = [("JSON Lines", 100_000), ("CSV", 100_000), ("JSON Lines", 1_000_000)]
    with tempfile.TemporaryDirectory() as folder:
        forms = templates(epdctl, Path(folder))
        results = [measure(epdctl, Path(folder), *forms[form], count) for form, count in runs]
        short, long = (unit_seconds(epdctl, Path(folder), forms["JSON Lines"][1], count)
                       for count in (0, 100_000))
    print_table(["Log", "Records", "CPU time", "Memory", "Page"], [
        [form, f"{count:,}", f"{seconds:.1f} s", f"{megabytes:.0f} MB", f"{kilobytes:.0f} kB"]
        for (form, count), (seconds, megabytes, kilobytes) in zip(runs, results)])
    slowest, growth = max(results[0][0], results[1][0]), results[2][0] / results[0][0]
    print_table(["Target", "Measured", "Verdict"], [
        [f"100,000 records: under {SECONDS_TARGET} s", f"{slowest:.1f} s",
         verdict(slowest < SECONDS_TARGET)],
        ["Ten times the records: at most 12x the time", f"{growth:.1f}x", verdict(growth <= 12)],
        [f"A million records: under {MEMORY_TARGET_MB} MB", f"{results[2][1]:.0f} MB",
         verdict(results[2][1] < MEMORY_TARGET_MB)],
        ["Counting attempts in 100,000 records: under 0.1 s for a station's unit",
         f"{max(long - short, 0):.3f} s", verdict(long - short < 0.1)]])


if __name__ == "__main__":
    main()
