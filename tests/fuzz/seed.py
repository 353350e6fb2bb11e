"""Writes the samples that the fuzzers start from. Usage: seed.py PATH-TO-EPDCTL FOLDER"""
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image
from seed_captures import seed_captures

ROOT = Path(__file__).resolve().parents[2]
PANELS = ["winstar-waa0213a2", "waveshare-2in13-v1", "waveshare-2in13d", "waveshare-1in54b-v1"]
SCRIPT = """format 1
do init
cmd 24 ff*{row_bytes*2} {height-1:le16}
data 0x01, 02h
read status 1 expect 01 mask 03
fetch 2
wait idle 2s
refresh activate
vpp off
"""


def seed(program, corpus, work):
    def run(*args):
        subprocess.run([program, "-d", f"sim:{work}", *map(str, args)], check=True,
                       capture_output=True, env=os.environ | {"HOME": str(work)})

    folder = {name: corpus / name
              for name in ("settings", "descriptor", "script", "limits", "lut", "state", "sim_state", "image",
                           "arrays", "log", "scanner", "spreadsheet", "search")}
    for path in folder.values():
        path.mkdir(parents=True, exist_ok=True)

    seed_captures(corpus / "capture")
    for path in (ROOT / "panels").glob("*.panel"):
        shutil.copy(path, folder["descriptor"])
    for path in (ROOT / "panels/controllers").iterdir():
        (folder["descriptor"] / path.name).write_text(
            path.read_text().replace("format 1", "format 1\nsize 24x10"))
    shutil.copy(ROOT / "tests/formats/1.2/settings", folder["settings"])
    (folder["script"] / "steps").write_text(SCRIPT)
    (folder["scanner"] / "scans").write_text("\ufeffA S1\r\nlot=7\n]C0A\n]Q1S3\n-1,5 V\nbé\rS 2\nSé\x7f\x15a\t" + "9" * 500 + "\n\x04")
    (folder["spreadsheet"] / "guests").write_text('{name} {{{Id}}}\nName;Id\r\n"../é""\n";1\n\n;2\n.;\n')
    (folder["script"] / "wide").write_text(SCRIPT, encoding="utf-16")
    run("-p", PANELS[0], "status", "--trace", folder["script"] / "trace")
    run("-p", PANELS[0], "test", "--write-limits", folder["limits"] / "drafted")
    (folder["search"] / "typed").write_text('Winstar 2,13" HAT (B) V2.0 250 x 122 b/w/r 3-color 7.50inbV2alt FPC-7519rev.b')
    (folder["limits"] / "typed").write_text(
        "format 1\nvcom: 1,2V to 1500mV\nidentity 01 or 0x02\nram skip\n"
        "serial (S|[[:upper:]]-)[0-9]{3,5}\\.?\nattempts 2\n")
    for name in "units.jsonl", "units.csv":
        log = Path(shutil.copy(ROOT / "tests/formats/1" / name, folder["log"]))
        run("-p", PANELS[0], "test", "--serial", "=1", "--log", log)
        run("-p", PANELS[0], "pattern", "black", "--count", 3, "--log", log)
        run("-p", PANELS[0], "vcom", "program", "-1.5", "--vpp", "internal", "--confirm-burn",
            "--log", log)
    (folder["log"] / "wide").write_text(log.read_text(), encoding="utf-16", newline="\r\n")
    for panel in PANELS:
        for ending in "bin", "lut", "phases", "h":
            run("-p", panel, "lut", "dump", "-o", folder["lut"] / f"{panel}.{ending}")
        phases = (folder["lut"] / f"{panel}.phases").read_text()
        (folder["descriptor"] / f"{panel}.ranges").write_text(
            f"format 1\ninherit {panel}\n[waveform full 0..10]\n{phases}[waveform full 10..40]\n{phases}")

    for panel in PANELS[2], PANELS[0]:
        (work / "tiny.panel").write_text(f"format 1\ninherit {panel}\nsize 8x4")
        run("-p", work / "tiny.panel", "pattern", "checker")
    run("-p", PANELS[0], "vcom", "set", "-1.5")
    for path in work / "last-frame.json", *work.glob("vcom/*"):
        shutil.copy(path, folder["state"])
    for path in work / "bench.state", *work.glob("*-8x4.state"):
        state = json.loads(path.read_text())
        state.pop("glass", None)
        (folder["sim_state"] / path.name).write_text(json.dumps(state))

    with Image.open(ROOT / "docs/images/demo-source.png") as source:
        small = source.convert("RGB").resize((19, 11))
    for ending, modes in {"png": "1 P RGBA", "jpg": "L RGB CMYK", "bmp": "1 P RGB", "gif": "P",
                          "ppm": "1 L RGB", "webp": "RGBA"}.items():
        for mode in modes.split():
            small.convert(mode).save(folder["image"] / f"{mode}.{ending}")

    for path in (ROOT / "tests/fuzz/sources").iterdir():
        shutil.copy(path, folder["arrays"])
        shutil.copy(path, folder["lut"])
    for layout in "planes", "gfx", "waveshare":
        run("-p", PANELS[3], "convert", folder["image"] / "RGB.bmp", "--size", "13x6",
            "--layout", layout, "-o", folder["arrays"] / f"{layout}.h")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        seed(Path(sys.argv[1]).resolve(), Path(sys.argv[2]), Path(scratch))
