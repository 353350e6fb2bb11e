"""Prints the time and memory of badges from a spreadsheet. Usage: labels.py PATH-TO-EPDCTL"""
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from report import print_table, verdict

FIRST_NAMES = ["Ada", "Софья", "Émilie", "Katherine", "Jean-Baptiste", "Li", "Oluwaseun"]
LAST_NAMES = ["Lovelace", "Ковалевская", "du Châtelet", "Wu", "al-Khwarizmi"]
ROLES = ["Engineer", "Head of Research and Development", "CEO"]
ALLOWED_S_PER_BADGE = 0.02


def measure(epdctl: Path, folder: Path, count: int) -> list[str]:
    rows = [f"{i},{FIRST_NAMES[i % 7]} {LAST_NAMES[i % 5]},{ROLES[i % 3]}" for i in range(count)]
    (folder / "guests.csv").write_text("\n".join(["Id,Name,Role", *rows]))
    peak = folder / "peak"
    before = os.times()
    subprocess.run(["time", "-f", "%M", "-o", peak, epdctl, "-q", "-p", "waveshare-2in9b-v4", "label", "--csv",
                    "guests.csv", "{Name}", "{Role}", "--qr", "https://example.org/{Id}", "-o", f"{count}-{{Id}}.png"],
                   cwd=folder, check=True)
    seconds = os.times().elapsed - before.elapsed
    return [f"{count:,}", f"{seconds:.1f} s", f"{int(peak.read_text()) / 1000:.0f} MB",
            verdict(seconds < count * ALLOWED_S_PER_BADGE)]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print_table(["Badges", "Time", "Memory", "Under 20 ms each"],
                    [measure(Path(sys.argv[1]).resolve(), Path(scratch), count) for count in (1000, 4000)])
