"""The formats that other programs turn into a PNG: HEIC, AVIF, TIFF, SVG and PDF."""
import os
import select
import signal
import socket
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from sim import WINSTAR, load

# Black where the top left quarter is, so that every turn and mirror shows.
CORNER = np.full((122, 250, 3), 255, np.uint8)
CORNER[:61, :125] = 0


@pytest.fixture
def convert(epdctl):
    Path("scratch").mkdir()
    epdctl.env["TMPDIR"] = str(Path("scratch").resolve())

    def run(*args, **options):
        result = epdctl.json("-p", WINSTAR, "convert", "-o", "out.png", *args, **options)
        assert not os.listdir("scratch")
        return result
    return run


def resembles(pixels):
    return load("out.png").shape == pixels.shape and np.mean(load("out.png") != pixels) < 0.02


def svg(body, size='viewBox="0 0 25 12.2"'):
    return f'<svg xmlns="http://www.w3.org/2000/svg" xmlns:x="http://www.w3.org/1999/xlink" {size}>{body}</svg>'


def pdf(*pages, box="0 0 25 12.2", extra="", stream=""):
    objects = ["<</Type/Catalog/Pages 2 0 R>>",
               f"<</Type/Pages/Count {len(pages)}/Kids[{' '.join(f'{3 + 2 * i} 0 R' for i in range(len(pages)))}]>>"]
    for page in pages:
        objects.append(f"<</Type/Page/Parent 2 0 R/MediaBox[{box}]{extra}/Contents {len(objects) + 2} 0 R>>")
        objects.append(f"<</Length {len(page)}{stream}>>stream\n{page}\nendstream")
    text, table = "%PDF-1.4\n", "0000000000 65535 f \n"
    for number, each in enumerate(objects, 1):
        table += f"{len(text):010} 00000 n \n"
        text += f"{number} 0 obj\n{each}\nendobj\n"
    count = len(objects) + 1
    return f"{text}xref\n0 {count}\n{table}trailer<</Size {count}/Root 1 0 R>>\nstartxref\n{len(text)}\n%%EOF\n"


def fake(name, script):
    Path("bin").mkdir()
    Path("bin", name).write_text("#!/bin/sh\n" + script)
    Path("bin", name).chmod(0o755)
    return {"PATH": f"{Path('bin').resolve()}:/usr/bin:/bin"}


@pytest.mark.parametrize("name, encoder", [("heic", "heif-enc {} -o file"), ("avif", "avifenc -s 10 {} file")])
def test_a_phones_picture_is_upright_and_keeps_its_transparency(convert, name, encoder):
    Image.fromarray(np.dstack([np.zeros_like(CORNER), 255 - CORNER[..., 0]])).save("clear.png")
    exif = Image.Exif()
    exif[0x112] = 6
    Image.fromarray(np.rot90(CORNER)).save("turned.jpg", exif=exif)
    for source in ["clear.png", "turned.jpg"]:
        subprocess.run(encoder.format(source).split(), check=True, capture_output=True)
        result = convert("-", input=Path("file").read_bytes())
        assert result["input"]["format"] == name and resembles(CORNER) and not result["warnings"]
    assert "page 2" in convert("file", "--page", 2, code=2)["error"]["message"]


@pytest.mark.parametrize("mode, compression", [("1", "group4"), ("RGB", "tiff_lzw"), ("CMYK", "raw")])
def test_a_tiff_has_pages(convert, mode, compression):
    first, second = (Image.fromarray(pixels).convert(mode) for pixels in (CORNER, ~CORNER))
    first.save("in.tif", save_all=True, append_images=[second], compression=compression)
    assert convert("in.tif")["input"]["format"] == "tiff" and resembles(CORNER)
    assert not convert("in.tif", "--page", 2)["warnings"] and resembles(~CORNER)
    assert "page 3" in convert("in.tif", "--page", 3, code=2)["error"]["message"]


def test_a_tiff_is_turned_as_it_says(convert):
    Image.fromarray(np.rot90(CORNER)).save("in.tif", tiffinfo={0x112: 6})
    assert convert("in.tif") and resembles(CORNER)
    assert convert("in.tif", "--no-exif") and resembles(np.rot90(CORNER))


@pytest.mark.parametrize("content", [
    svg('<rect width="12.5" height="6.1"/>'), svg('<rect width="50%" height="50%"/>', 'width="250000" height="122000"'),
    pdf("0 6.1 12.5 6.1 re f"), pdf("0 0 6.1 12.5 re f", box="0 0 12.2 25", extra="/Rotate 90")],
    ids=["svg", "huge-svg", "pdf", "turned-pdf"])
def test_a_drawing_is_made_at_the_panels_size(convert, content):
    result = convert("-", input=content)
    assert (result["input"]["width"], result["input"]["height"], result["warnings"]) == (250, 122, [])
    assert resembles(CORNER)


@pytest.mark.parametrize("content", [svg('<rect width="9" height="9"/>', 'width="40" height="40"'),
                                     pdf("0 0 9 9 re f", box="0 0 40 40")], ids=["svg", "pdf"])
@pytest.mark.parametrize("fit, size", [("contain", (122, 122)), ("cover", (250, 250)), ("stretch", (122, 250)),
                                       ("none", (40, 40))])
def test_a_drawing_needs_no_scaling_in_any_fit(convert, content, fit, size):
    drawn = convert("-", "--fit", fit, input=content)["input"]
    assert (drawn["width"], drawn["height"]) == size


@pytest.mark.parametrize("name", ["-v.pdf", "a $(touch b); c[1].pdf"])
def test_a_page_of_a_pdf_is_chosen_whatever_its_name(convert, name):
    Path(name).write_text(pdf("", "0 6.1 12.5 6.1 re f"))
    assert convert("--page", 2, "--", name) and resembles(CORNER)
    assert "last page (2)" in convert("--page", 3, "--", name, code=2)["error"]["message"]


def test_a_picture_without_pages_has_no_second(convert):
    Image.fromarray(CORNER).save("in.png")
    assert "no page 2" in convert("in.png", "--page", 2, code=2)["error"]["message"]


def test_a_pdf_that_is_understood_only_in_part_says_so(convert):
    assert "may not be drawn whole" in convert("-", input=pdf("0 0 9 9 re f nonsense"))["warnings"][0]


def test_a_drawing_fetches_nothing(convert):
    Image.new("RGB", (9, 9)).save("black.png")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        site = f"http://127.0.0.1:{listener.getsockname()[1]}"
        links = [f"{site}/a.png", "black.png", Path("black.png").resolve().as_uri()]
        Path("in.svg").write_text(svg(f'<style>@import url("{site}/a.css");</style>' + "".join(
            f'<image width="25" height="12" x:href="{link}"/>' for link in links)))
        assert "links to another picture" in convert("in.svg")["warnings"][0] and load("out.png").min() == 255
        convert("-", input=pdf("", stream=f"/F<</FS/URL/F({site}/page)>>"))
        assert not select.select([listener], [], [], 0)[0]


@pytest.mark.parametrize("content, package", [
    (b"\0\0\0\x18ftypheic\0\0\0\0mif1heic", "libheif-examples"), (b"II*\0\x08\0\0\0", "imagemagick"),
    (b"\0\0\0\x1cftypavif\0\0\0\0avifmif1miaf", "libheif-examples"), (b"<svg", "librsvg2-bin"),
    (b"%PDF-1.7\n", "poppler-utils")])
def test_a_damaged_file_and_a_missing_converter_are_told_apart(convert, content, package):
    assert "cannot decode" in convert("-", input=content, code=2)["error"]["message"]
    assert f"install {package}" in convert("-", input=content, env={"PATH": "/nowhere"}, code=2)["error"]["message"]


def test_a_signal_ends_the_converter_and_what_it_started(epdctl, convert):
    os.mkfifo("alive")
    Path("in.pdf").write_text(pdf(""))
    env = epdctl.env | fake("pdftoppm", f"sleep 100 >'{Path('alive').resolve()}' & wait")
    with subprocess.Popen([epdctl.path, "-p", WINSTAR, "convert", "in.pdf", "-o", "out.png"], env=env) as process:
        with open("alive", "rb") as alive:
            process.send_signal(signal.SIGTERM)
            assert select.select([alive], [], [], 30)[0] and alive.read() == b""
    assert process.returncode == 143 and not os.listdir("scratch")
