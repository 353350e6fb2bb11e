"""Prints what a live session saves over a process for each step, and its memory. Run by `make bench`."""
import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "system"))
from standin import SSD1680_GLASS, StandIn  # noqa: E402

from frames import ALLOWED_GROWTH_KB, EPDCTL, MARKS, resident_kb  # noqa: E402
from report import print_table, verdict  # noqa: E402

PROGRAM = [EPDCTL, "-p", "winstar-waa0213a2", "--json-lines"]
LINES = ["temp", "reg read status", "read 2f 1", "clear --mode partial", "vcom get", "tmep", "reg list status", "reg read"]
RUNS = 30


def start(env: dict[str, str]) -> subprocess.Popen[str]:
    return subprocess.Popen([*PROGRAM, "shell"], env=env, text=True, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                            stderr=subprocess.DEVNULL)


def ask(shell: subprocess.Popen[str], line: str) -> str:
    print(line, file=shell.stdin, flush=True)
    return shell.stdout.readline()


def median_ms(read_temperature: Callable[[], str]) -> float:
    times = []
    for _ in range(RUNS):
        began = time.perf_counter()
        answer = read_temperature()
        times.append(time.perf_counter() - began)
        assert json.loads(answer)["celsius"] == 23
    return statistics.median(times) * 1000


def main(folder: Path) -> None:
    bench = StandIn(folder / "usb")
    bench.plug(glass=SSD1680_GLASS, faults="refresh-ms=100")
    home = {"HOME": str(folder)}
    real_time = home | bench.env(virtual_time=False)
    alone = median_ms(lambda: subprocess.run([*PROGRAM, "temp"], env=real_time, text=True, check=True,
                                             stdout=subprocess.PIPE).stdout)
    with start(real_time) as shell:
        within = median_ms(lambda: ask(shell, "temp"))
    print_table(["`temp` through libftdi", "A new process", "In a session", "Ratio", "At least 3x"],
                [["SSD1680", f"{alone:.1f} ms", f"{within:.1f} ms", f"{alone / within:.1f}x", verdict(alone >= 3 * within)]])

    sizes = []
    with start(home | bench.env()) as shell:
        for number in range(1, MARKS[-1] + 1):
            assert "ok" in json.loads(ask(shell, LINES[number % len(LINES)]))
            if number in MARKS:
                sizes.append(resident_kb(shell.pid))
    print_table(["Session", *(f"After {mark:,} lines" for mark in MARKS), "Flat"],
                [["commands, steps and mistakes", *(f"{size} kB" for size in sizes),
                  verdict(sizes[-1] - sizes[0] <= ALLOWED_GROWTH_KB)]])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(dir="/dev/shm") as scratch:
        main(Path(scratch))
