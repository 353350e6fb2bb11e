"""Rewrites the table at the end of docs/panels.md from the descriptors. Run it after make."""
import json
import subprocess

from conftest import BUILD, ROOT

PAGE = ROOT / "docs/panels.md"
HEADER = "| Inches | Black and white | With red or yellow | Four or more inks |\n"


def row(inches, panels):
    cells = [", ".join(panel["name"] for panel in panels if panel["inches"] == inches and min(len(panel["inks"]), 4) == count)
             for count in (2, 3, 4)]
    return f"| {inches:g} | {' | '.join(cells)} |\n"


def page_with(panels):
    prose = PAGE.read_text().split(HEADER)[0]
    return prose + HEADER + "|---" * 4 + "|\n" + "".join(row(inches, panels) for inches in sorted({each["inches"] for each in panels}))


if __name__ == "__main__":
    listing = subprocess.run([BUILD / "epdctl", "panels", "--json"], capture_output=True, check=True)
    PAGE.write_text(page_with(json.loads(listing.stdout)["panels"]))
