"""Prints the memory of a show that runs for 10,000 frames, on the simulator. Run by `make bench`."""
import os
import re
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from PIL import Image

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "system"))
from standin import BUILD, SSD1680_GLASS, StandIn  # noqa: E402

from report import print_table, verdict  # noqa: E402

EPDCTL = BUILD.resolve() / "epdctl"
MARKS = (200, 1000, 10000)
ALLOWED_GROWTH_KB = 256


def resident_kb(pid: int) -> int:
    return int(re.findall(r"^Rss: +(\d+)", Path(f"/proc/{pid}/smaps_rollup").read_text(), re.MULTILINE)[0])


def measure(title: str, args: list[str], env: dict[str, str], after_frame: Callable[[int], None],
            verb: str = "show") -> list[str]:
    command = [EPDCTL, "-p", "winstar-waa0213a2", verb, "--mode", "partial", *args]
    sizes, frames = [], 0
    with subprocess.Popen(command, env=env, text=True, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        for line in process.stdout:
            if not line.startswith("Showed") or frames == MARKS[-1]:
                continue
            frames += 1
            after_frame(frames)
            if frames in MARKS:
                sizes.append(resident_kb(process.pid))
            if frames == MARKS[-1]:
                process.send_signal(signal.SIGINT)
    if frames < MARKS[-1]:
        sys.exit(f"{title} ended after {frames} frames, with status {process.returncode}")
    return [title, *(f"{size} kB" for size in sizes), verdict(sizes[-1] - sizes[0] <= ALLOWED_GROWTH_KB)]


def main(folder: Path) -> None:
    album, board = folder / "album", folder / "board.png"
    album.mkdir()
    for angle in range(10):
        Image.linear_gradient("L").rotate(angle * 36).resize((122, 250)).convert("1").save(album / f"{angle}.png")

    def replace_board(frame: int) -> None:
        os.link(album / f"{frame % 10}.png", folder / "draft")
        os.replace(folder / "draft", board)

    replace_board(0)
    # The stand-in's clock is virtual, so the watch does not wait between its polls.
    bench = StandIn(folder / "usb")
    bench.plug(glass=SSD1680_GLASS, faults="refresh-ms=100")
    env = {"HOME": str(folder)}
    print_table(["Show", *(f"After {mark:,} frames" for mark in MARKS), "Flat"], [
        measure("`--loop` over a folder", ["-d", "sim", "--sim-fault", "refresh-ms=100", "--loop", "--interval", "0",
                                           str(album)], env, lambda frame: None),
        measure("`pattern --log`", ["-d", "sim", "--sim-fault", "refresh-ms=100", "black", "white", "--loop", "--log",
                                    str(folder / "soak.jsonl")], env, lambda frame: None, "pattern"),
        measure("`--watch`, through libftdi", ["--watch", str(board)], env | bench.env(), replace_board)])


if __name__ == "__main__":
    # Each frame replaces the saved one twice, and a disk would set the pace.
    with tempfile.TemporaryDirectory(dir="/dev/shm") as scratch:
        main(Path(scratch))
