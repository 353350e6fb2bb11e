"""Exported drivers, compiled and run against the simulator beside epdctl itself."""
import json
import os
import re
import subprocess
from pathlib import Path

import pytest
from conftest import BUILD, ROOT

from sim import GREYS, IL3895, UC8151, WINSTAR, Sim, assert_at_rest, load, noise, save
from test_catalogue import PANELS
from test_round_trip import sampled
from traffic import INKS

STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Wconversion", "-Wshadow", "-Werror"]
# A frame in other codes, a command before each row, columns beside the glass, and two chip selects.
SAMPLE = [WINSTAR, IL3895, "gooddisplay-gdeh0576t81", "pimoroni-phat-ssd1608-yellow", "gooddisplay-gdem1085t51"]


def run(*command):
    done = subprocess.run(command, capture_output=True, text=True, check=False,
                          env=os.environ | {"EPDCTL_PANEL_PATH": str(ROOT / "panels")})
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def traffic(text):
    """Each level of RST, and each command with the chips that took it. Reads are left out."""
    steps, chips = [], None
    for line in text.splitlines():
        verb, _, rest = line.split("#")[0].strip().partition(" ")
        if verb == "cs":
            chips = rest
        elif verb == "cmd":
            steps.append((chips, bytes.fromhex(rest)))
        elif verb == "fetch":
            steps.pop()
        elif verb == "rst":
            steps.append(rest)
    return steps


def own_traffic(trace):
    text = Path(trace).read_text()
    text = text.replace("cs 1", "cs 2").replace("cs 0", "cs 1").replace("cs both", "cs 3")
    return traffic("cs 1\n" + text)


class Driver:
    def __init__(self, epdctl, panel, *options, flags=()):
        self.epdctl, self.panel = epdctl, panel
        self.about = epdctl.json("-p", panel, "export", "-o", "epd.c", *options)
        self.header = Path("epd.h").read_text()
        run("cc", "-std=c99", "-O2", *STRICT, *flags, "-shared", "-fPIC", "-o", "epd.so", "epd.c")

    def __call__(self, *calls, faults="", folder="board"):
        """Takes pairs of a mode and a picture, and returns each call's traffic and result."""
        words = []
        for number, (mode, picture) in enumerate(calls):
            self.epdctl("-p", self.panel, "convert", picture, "--mode", mode.removeprefix("previous-"), "-o", f"{number}.bin")
            words += ["epd_set_previous" if mode.startswith("previous-") else f"epd_show_{mode}", f"{number}.bin"]
        printed = run(BUILD / "tests/run-driver", "./epd.so", self.panel, f"sim:{folder}", faults, *words)
        self.report = json.loads(Path(folder, "report.json").read_text())
        parts = re.split(r"^result (-?\d+)$", printed, flags=re.MULTILINE)
        return [(traffic(text), int(result)) for text, result in zip(parts[::2], parts[1::2])]


def picture_for(about, mode, seed):
    inks = GREYS if mode == "gray4" else [INKS[ink] for ink in about["inks"]]
    return save(noise((about["width"], about["height"]), seed, inks), f"{seed}.bmp")


def compare(epdctl, driver, modes, *options):
    about, sim = epdctl.json("panels", "show", driver.panel), Sim(epdctl, driver.panel)
    calls = [(mode, picture_for(about, mode, seed)) for seed, mode in enumerate(modes)]
    for (mode, picture), (sent, result) in zip(calls, driver(*calls), strict=True):
        sim("show", picture, "--mode", mode, "--trace", "trace", *options)
        assert result == 0 and sent == own_traffic("trace"), mode
    assert (load("board/glass.png") == sim.glass()).all() and sim.shows(calls[-1][1])
    assert driver.report["violations"] == []
    assert_at_rest(driver.report)


@pytest.mark.parametrize("panel", sampled(PANELS, SAMPLE))
def test_a_driver_sends_what_epdctl_sends_in_every_mode(epdctl, panel):
    driver = Driver(epdctl, panel)
    modes = epdctl.json("panels", "show", panel)["modes"]
    assert re.findall(r"^int epd_show_(\w+)\(const uint8_t \*frame\);", driver.header, re.MULTILINE) == modes == driver.about["modes"]
    compare(epdctl, driver, modes)
    run("c++", "-x", "c++", "-fsyntax-only", *STRICT, "epd.c")


@pytest.mark.slow
@pytest.mark.parametrize("panel", PANELS)
def test_a_driver_fits_a_cortex_m0_and_calls_no_library(epdctl, panel):
    epdctl("-p", panel, "export", "-o", "epd.c")
    run("clang", "--target=thumbv6m-none-eabi", "-mcpu=cortex-m0", "-std=c99", "-Os", *STRICT, "-c", "epd.c")
    assert int(re.search(r"^\.text +(\d+)", run("size", "-A", "epd.o"), re.MULTILINE)[1]) < 2000
    assert set(run("nm", "-uj", "epd.o").split()) - {"epd_select"} == {"epd_write", "epd_set_reset", "epd_read_busy", "epd_delay_ms"}


@pytest.mark.parametrize("panel", [WINSTAR, "waveshare-4in2"])
def test_a_quick_refresh_gives_way_to_a_full_one_when_epdctl_s_does(epdctl, panel):
    modes = ["partial", "partial", "partial", "partial", "gray4", "partial", "partial"]
    compare(epdctl, Driver(epdctl, panel, flags=["-DEPD_FULL_EVERY=2"]), modes, "--full-every", 2)


def test_a_panel_that_must_be_told_its_temperature(epdctl):
    panel = next(panel for panel in PANELS if panel.startswith("pervasive") and "partial" in epdctl.json("panels", "show", panel)["modes"])
    plain = Driver(epdctl, panel)
    assert "25 C" in plain.about["warnings"][0] and "must be told its temperature" in plain.header
    compare(epdctl, Driver(epdctl, panel, "--temp", -5), ["full", "partial"], "--temp", -5)


def test_the_old_picture_can_be_given_or_done_without(epdctl):
    sim = Sim(epdctl)
    old, new = sim.picture(1), sim.picture(2)
    driver = Driver(epdctl, WINSTAR)
    [(full, _)] = driver(("full", new), folder="other")
    driver(("full", old))
    _, (partial, _) = driver(("previous-partial", old), ("partial", new))
    assert partial != full and (load("board/glass.png") == load(new)).all()
    assert Driver(epdctl, WINSTAR, flags=["-DEPD_KEEPS_FRAME=0"])(("full", old), ("partial", new))[1] == (full, 0)


@pytest.mark.parametrize("panel, options", [
    (WINSTAR, ["--vcom", "-1.2", "--temp", "10"]), (WINSTAR, ["--lut", "w.lut"]), (UC8151, ["--lut", "w.lut", "--vcom", "-0.5"])])
def test_what_was_tried_is_built_in(epdctl, panel, options):
    Sim(epdctl, panel, folder="dump")("lut", "dump", "-o", "w.lut")
    plain = Driver(epdctl, panel)(("full", Sim(epdctl, panel).picture()), folder="plain")
    driver = Driver(epdctl, panel, *options)
    assert driver.header.count("Built in") >= len(options) // 2
    assert driver(("full", Sim(epdctl, panel).picture()), folder="tuned") != plain
    compare(epdctl, driver, ["full"], *options)


@pytest.mark.parametrize("panel", [WINSTAR, UC8151])
@pytest.mark.parametrize("fault", ["busy-high", "busy-low", "busy-hangs"])
def test_a_failure_ends_with_the_panel_at_rest(epdctl, panel, fault):
    driver = Driver(epdctl, panel)
    [(_, result)] = driver(("full", Sim(epdctl, panel).picture()), faults=fault)
    assert result != 0
    assert_at_rest(driver.report)
    assert fault == "busy-hangs" or not [text for text in driver.report["violations"] if "refresh" in text]


def test_a_descriptor_s_text_stays_in_its_comments(epdctl):
    text = '*/ int x = ; /* ??/ \u202e \x1b \\'
    Path("a*.panel").write_text(f"format 1\ninherit {WINSTAR}\ntitle {text}\nsource a{text.replace(' ', '')}\n"
                                "[mode full]\ndo init\nread status 1 expect 01\ndo stored-full\n")
    assert "reads, and its checks" in " ".join(Driver(epdctl, "a*.panel").header.replace("\n *", "").split())
    run("c++", "-x", "c++", "-fsyntax-only", *STRICT, "epd.c")


@pytest.mark.parametrize("args, code, complaint", [
    ([], 2, "add -o"), (["-o", "epd.h"], 2, "end it with .c"), (["-o", 'a"b.c'], 2, "cannot stand in an #include"),
    (["-o", "epd.c", "--vcom", "-9"], 2, "--vcom"), (["-o", "epd.c", "--lut", "epd.h"], 2, "write over"),
    (["-o", "epd.c", "--lut", ROOT / "tests/cases/lut-overvoltage.lut"], 6, "--force"),
    (["-o", "epd.c", "-p", "burning.panel", "--confirm-burn", "--vpp", "internal"], 6, "burns"),
    (["-o", "epd.c", "-p", IL3895, "--temp", "5"], 5, "temp")])
def test_a_refusal_writes_nothing(epdctl, args, code, complaint):
    Path("burning.panel").write_text(f"format 1\ninherit {WINSTAR}\n[sleep]\ncmd 2a\n")
    Path("epd.h").write_text("kept")
    assert complaint in epdctl("-p", WINSTAR, "export", *args, code=code).stderr
    assert Path("epd.h").read_text() == "kept" and not list(Path().glob("*.c"))


@pytest.mark.parametrize("option, words", [("--timeout=30", "not built in"), ("--wires=3", "is_data"), ("--mode=fast", "every mode")])
def test_an_option_that_is_not_built_in_draws_a_warning(epdctl, option, words):
    assert words in epdctl.json("-p", WINSTAR, "export", "-o", "epd.c", option)["warnings"][0]


def test_export_says_which_function_got_the_waveform(epdctl):
    epdctl("-p", WINSTAR, "-d", "sim", "lut", "dump", "--mode", "partial", "-o", "mine.phases")
    args = ["-p", WINSTAR, "export", "--lut", "mine.phases", "-o", "epd.c"]
    assert "epd_show_full" in epdctl(*args).stdout
    assert "epd_show_partial" in epdctl(*args, "--mode", "partial").stdout
