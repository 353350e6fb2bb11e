#!/usr/bin/python3
"""Times `epdctl decode` beside sigrok-cli and unzipping alone, and prints a Markdown table.

Usage: tests/bench/decode.py PATH-TO-EPDCTL [CAPTURE.dsl]

Without a DSView file, the recording is generated: one refresh of a 160x296 panel with four inks, in
190 million samples. Either is saved as a sigrok .sr, once as it is and once ten times over. Needs
NumPy, GNU time and sigrok-cli.
"""
import re
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np

from report import print_table, verdict

sys.path.append(str(Path(__file__).resolve().parents[1] / "system"))
from analyser import WIRES, Board

RATE, SAMPLES, BLOCK = 25_000_000, 190_000_000, 4 << 20
SPEED_TARGET, MEMORY_TARGET_MB, ROUNDS = 8, 64, 3
UNZIP = "import sys, zipfile; zipfile.ZipFile(sys.argv[1]).testzip()"


def generated() -> tuple[np.ndarray, list[str]]:
    setup = map(bytes.fromhex, ["4d78", "000f29", "060f0a2f25222e21", "5037", "6100a00128", "3008"])
    plane = np.random.default_rng(1).bytes(160 * 296 // 4)
    board = Board(rate=RATE, select="command", busy_high=False)
    board.play(["reset", *setup, b"\x10" + plane, b"\x04", 140, b"\x12\x00"])
    board.hold(SAMPLES - sum(board.lengths), busy=0)
    return np.repeat(np.array(board.states, np.uint8), board.lengths), WIRES


def recorded(path: str) -> tuple[np.ndarray, list[str]]:
    with zipfile.ZipFile(path) as archive:
        header = archive.read("header").decode()
        names = re.findall(r"probe\d+ = (.*)", header)
        blocks = range(int(re.search(r"total blocks = (\d+)", header)[1]))
        samples = 0
        for probe in range(len(names)):
            packed = b"".join(archive.read(f"L-{probe}/{block}") for block in blocks)
            samples |= np.unpackbits(np.frombuffer(packed, np.uint8), bitorder="little") << probe
    return samples, names


def save(path: Path, samples: np.ndarray, names: list[str], times: int) -> None:
    probes = "".join(f"probe{index + 1}={name}\n" for index, name in enumerate(names))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("version", "2")
        archive.writestr("metadata", f"[device 1]\ncapturefile=logic-1\ntotal probes={len(names)}\n"
                         f"samplerate={RATE} Hz\n{probes}unitsize=1\n")
        for index, start in enumerate([*range(0, len(samples), BLOCK)] * times):
            archive.writestr(f"logic-1-{index + 1}", samples[start:start + BLOCK].tobytes())


def measure(command: list, rounds: int) -> tuple[float, float]:
    """The least CPU time in seconds, and the peak memory in MB."""
    runs = [subprocess.run(["time", "-f", "%U %S %M", *command], check=True, text=True, stdout=subprocess.DEVNULL,
                           stderr=subprocess.PIPE).stderr.split()[-3:] for _ in range(rounds)]
    return min(float(user) + float(system) for user, system, _ in runs), int(runs[0][2]) * 1024 / 1e6


def main(epdctl: str, source: str | None, folder: Path) -> None:
    samples, names = recorded(source) if source else generated()
    clock, data, select = (next(name for name in names if re.search(pattern, name, re.IGNORECASE))
                           for pattern in ("sck|scl|clk", "sda|mosi", "cs"))
    path, rows, results = folder / "capture.sr", [], []
    for times in 1, 10:
        save(path, samples, names, times)
        commands = [[epdctl, "decode", path, "-o", folder / "out.txt"],
                    ["sigrok-cli", "-i", path, "-P", f"spi:clk={clock}:mosi={data}:cs={select}", "-A", "spi=mosi-data"],
                    [sys.executable, "-c", UNZIP, path]]
        results.append([measure(command, ROUNDS if times == 1 else 1) for command in commands])
        ours, theirs, unzipping = results[-1]
        rows.append([f"{times * len(samples) / 1e6:,.0f} million", *(f"{seconds:.2f} s, {megabytes:.0f} MB"
                     for seconds, megabytes in (ours, theirs)), f"{unzipping[0]:.2f} s", f"{theirs[0] / ours[0]:.1f}x"])
    print_table(["Samples", "epdctl decode", "sigrok-cli", "Unzipping alone", "Speed-up"], rows)
    print(f"{SPEED_TARGET} times as fast as sigrok-cli:",
          verdict(all(theirs[0] >= SPEED_TARGET * ours[0] for ours, theirs, _ in results)))
    print(f"Under {MEMORY_TARGET_MB} MB:", verdict(all(ours[1] < MEMORY_TARGET_MB for ours, _, _ in results)))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], sys.argv[2] if len(sys.argv) > 2 else None, Path(scratch))
