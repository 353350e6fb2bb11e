"""Prints what a refresh costs beyond the panel's own time, on the emulated FT232H.

Run by `make bench`. Times are on the simulator's clock, so they are the same on every machine;
only the processor load is measured for real.
"""
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "system"))
from standin import BUILD, SSD1680_GLASS, StandIn  # noqa: E402
from test_pyftdi import show_with_pyftdi  # noqa: E402

from report import print_table, verdict  # noqa: E402

EPDCTL = BUILD.resolve() / "epdctl"
PANEL, REFRESH_MS = "winstar-waa0213a2", 3000
# The reset's 10, 2 and 10 ms, 10 ms after the soft reset, and two planes at 15 MHz.
FLOOR_MS = 32 + 2 * 4000 * 8 / 15e3
LARGE_PLANE_BYTES = 800 * 480 // 8
Report = dict[str, Any]


def epdctl(home: Path, *args: str, env: dict[str, str] | None = None, script: str = "") -> None:
    subprocess.run([EPDCTL, "-q", *args], env={"HOME": str(home)} | (env or {}), input=script,
                   text=True, check=True, capture_output=True)


def refresh(folder: Path, client: str, wires: int = 4) -> Report:
    """The second of two runs, which finds the adapter as a production line would."""
    bench = StandIn(folder)
    adapter = bench.plug(glass=SSD1680_GLASS, wiring={"three_wire": wires == 3},
                         faults=f"refresh-ms={REFRESH_MS}")
    for _ in range(2):
        if client == "pyftdi":
            show_with_pyftdi(bench, bytes(4000)).check_returncode()
        else:
            epdctl(folder, "-p", PANEL, "--wires", str(wires), "pattern", "checker", env=bench.env())
    report = adapter.report()
    if report["violations"] or report["refreshes"] != 1:
        sys.exit(f"{client} did not refresh cleanly: {report}")
    return report | {"beyond_ms": report["elapsed_us"] / 1000 - REFRESH_MS}


def share_of_clock(folder: Path, panel: str, chip: str, opcode: str, wires: int) -> float:
    """The time that a plane's bits take at the SPI clock, over the time that the plane adds."""
    bench = StandIn(folder)
    adapter = bench.plug(glass={"chip": chip, "width": 800, "height": 480},
                         wiring={"three_wire": wires == 3})
    elapsed_us = []
    for data in "", "", f"55*{LARGE_PLANE_BYTES}":
        epdctl(folder, "-p", panel, "--wires", str(wires), "run", "-", env=bench.env(),
               script=f"do init\ncmd {opcode} {data}")
        elapsed_us.append(adapter.report()["elapsed_us"])
    shown = subprocess.run([EPDCTL, "--json", "panels", "show", panel], check=True, capture_output=True)
    bits = LARGE_PLANE_BYTES * (9 if wires == 3 else 8)
    return bits / json.loads(shown.stdout)["write_hz"] * 1e6 / (elapsed_us[2] - elapsed_us[1])


def load_while_waiting(folder: Path) -> float:
    """Through libftdi in real time; the stand-in's own work counts too."""
    bench = StandIn(folder)
    bench.plug(glass=SSD1680_GLASS, faults=f"refresh-ms={REFRESH_MS}")
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.monotonic()
    epdctl(folder, "-p", PANEL, "clear", env=bench.env(virtual_time=False))
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    used = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return used / (time.monotonic() - start)


def main(folder: Path) -> None:
    runs = {"epdctl": refresh(folder / "a", "epdctl"),
            "epdctl, 3-wire": refresh(folder / "b", "epdctl", wires=3),
            "pyftdi, one write for each block": refresh(folder / "c", "pyftdi")}
    print("Emulated: one full refresh of a 122x250 SSD1680 panel.\n")
    print_table(["Client", "Beyond the refresh", "Transfers with SPI data", "End of BUSY seen within"],
                [["Floor", f"{FLOOR_MS:.1f} ms", "-", "-"],
                 *([name, f"{run['beyond_ms']:.1f} ms", str(run["spi_transfers"]),
                    f"{run['busy_lag_us'] / 1000:.1f} ms"] for name, run in runs.items())])

    ours = runs["epdctl"]
    ratio, lag_ms = ours["beyond_ms"] / FLOOR_MS, ours["busy_lag_us"] / 1000
    load = load_while_waiting(folder / "d")
    rows = [["Emulated: at most 1.25x the floor", f"{ratio:.2f}x", verdict(ratio <= 1.25)],
            ["Emulated: at most 6 transfers with SPI data", str(ours["spi_transfers"]),
             verdict(ours["spi_transfers"] <= 6)],
            ["Emulated: end of BUSY seen within 2 ms", f"{lag_ms:.1f} ms", verdict(lag_ms <= 2)],
            ["Waiting takes under 10% of a core", f"{load:.1%}", verdict(load < 0.1)]]
    for panel, chip, opcode, wires in [("waveshare-7in5-v2", "uc8179", "13", 4),
                                       ("waveshare-4in26", "ssd1677", "24", 4),
                                       ("waveshare-4in26", "ssd1677", "24", 3)]:
        share = share_of_clock(folder / f"{chip}-{wires}", panel, chip, opcode, wires)
        rows.append([f"Emulated: 800x480 at 90% of the clock, {chip.upper()}, {wires}-wire",
                     f"{share:.1%}", verdict(share >= 0.9)])
    print_table(["Target", "Measured", "Verdict"], rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
