"""Prints how long sixteen units take beside one, through libftdi on the stand-in, in real time.

Run by `make bench`. The stand-in simulates each adapter and panel on this machine's processors,
so its work counts too.
"""
import json
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "system"))
from standin import BUILD, SSD1680_GLASS, StandIn  # noqa: E402

from report import print_table, verdict  # noqa: E402

MANY, RUNS, TARGET = 16, 3, 1.05
BURN = ["--calibrate", "burn", "--vpp", "internal", "--confirm-burn", "--limits", "limits",
        "--log", "log", "--junit", "reports"]


def station(count: int) -> tuple[list[str], str]:
    numbers = range(1, count + 1)
    return (["station", *(f"--fixture=F{number}=port:1-{number}" for number in numbers), *BURN],
            "".join(f"F{number} S{number}\n" for number in numbers))


def all_adapters(_: int) -> tuple[list[str], str]:
    return ["-d", "all", "pattern", "checker"], ""


def measure(count: int, args: list[str], scans: str) -> tuple[float, float]:
    """The seconds on the clock and on the processors, with new units."""
    with tempfile.TemporaryDirectory() as home:
        bench = StandIn(home)
        for _ in range(count):
            bench.plug(glass=SSD1680_GLASS)
        Path(home, "limits").write_text("format 1\nvcom-measured -1.8 .. -1.0 V\n")
        env = {"HOME": home} | bench.env(virtual_time=False)
        before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.monotonic()
        done = subprocess.run([BUILD.resolve() / "epdctl", "--json", "-p", "winstar-waa0213a2", *args],
                              input=scans, cwd=home, env=env, text=True, capture_output=True, check=False)
        elapsed, after = time.monotonic() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
    if done.returncode or len(json.loads(done.stdout)["results"]) != count:
        sys.exit(f"not every unit passed: {done.stderr}")
    return elapsed, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    rows = []
    for name, job in ("`station --calibrate burn`", station), ("`-d all pattern`", all_adapters):
        (one, _), (many, used) = (statistics.median_low(measure(count, *job(count)) for _ in range(RUNS))
                                  for count in (1, MANY))
        rows.append([name, f"{one:.2f} s", f"{many:.2f} s", f"{used:.2f} s", f"{many / one:.2f}x",
                     verdict(many <= TARGET * one)])
    print(f"Emulated, in real time: the median of {RUNS} runs.\n")
    print_table(["Job", "One", "Sixteen", "Their processor time", "Ratio", f"At most {TARGET}x"], rows)


if __name__ == "__main__":
    main()
