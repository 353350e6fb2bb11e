"""What can go wrong on the host: typed and scanned text, accounts, full disks and foreign logs."""
import hashlib
import json
import os
import re
import resource
import shutil
import subprocess
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import pytest
from conftest import ROOT

from sim import BURN, IL3895, UC8151, WINSTAR, Sim, Terminal

CASES = ROOT / "tests/cases"
NOBODY = 65534


def warnings(result):
    return "\n".join(result["warnings"])


@pytest.mark.parametrize("locale", ["C", "", "xx_XX.UTF-8", "C.UTF-8"])
def test_the_shell_loses_no_typed_byte(epdctl, locale):
    terminal = Terminal(Sim(epdctl), "shell", "--trace", "trace", env={"LC_ALL": locale, "LANG": locale})
    terminal.prompt().type("delay 200µs\n").prompt()
    os.write(terminal.master, b"delay 300\xb5s\n")
    terminal.expect("error").prompt()
    os.write(terminal.master, b"delay 400\xc2s\n")
    assert terminal.expect("error").prompt().type("quit\n").finish() == 0
    assert re.findall(r"delay [2-4]00\w+", Path("trace").read_text()) == ["delay 200us"]


@pytest.mark.parametrize("typed", ["A017\r", "A017 ", "\tA017\r\n", "\ufeffA017\u00a0"])
def test_a_serial_is_trimmed_everywhere(epdctl, typed):
    sim = Sim(epdctl)
    sim("vcom", "set", "-1.35", "--serial", "A017")
    assert sim("clear", "--serial", typed)["vcom"]["volts"] == -1.35
    assert sim("clear", "--mode", "partial", "--serial", "A017")["mode"] == "partial"
    sim("test", "--serial", typed, "--station", "line 2\r", "--log", "log")
    record = json.loads(Path("log").read_text())
    assert (record["serial"], record["station"]) == ("A017", "line 2")


@pytest.mark.parametrize("typed", ["A0\r17", "A0\x1b[2J17", "A0\x9b17", " \r"])
def test_a_serial_with_a_control_character_inside_is_refused(epdctl, typed):
    sim = Sim(epdctl)
    assert "--serial" in sim.error("test", "--serial", typed, code=2) and sim.is_untouched()


def store_as_released(serial, volts):
    """Version 1.0 named the file after the serial as typed."""
    def name(text):
        return re.sub(r"^-|[^A-Za-z0-9-]", "_", text)[:40] + "-" + hashlib.sha256(text.encode()).hexdigest()[:16]

    path = Path(f"desk/vcom/{name(WINSTAR)}+{name(serial)}.json")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps({"format": 1, "panel": WINSTAR, "serial": serial, "volts": volts}))


@pytest.mark.parametrize("stored", ["A017\r", " A017", "LOT-7/" + "9" * 50 + "\r", "A0\x1d17"])
def test_a_calibration_stored_under_an_untrimmed_serial_is_found(epdctl, stored):
    sim = Sim(epdctl)
    store_as_released(stored, -1.35)
    store_as_released(stored.strip() + "0\r", -2.5)
    for typed in stored, stored.strip():
        assert sim("vcom", "get", "--serial", typed)["volts"] == -1.35
    assert sim("vcom", "unset", "--serial", stored.strip())["removed"]
    assert sim("vcom", "get", "--serial", stored)["source"] == "chip"
    assert len(list(Path("desk/vcom").iterdir())) == 1


def test_no_control_character_reaches_the_terminal(epdctl):
    Path("a\x9b.panel").write_text(f"format 1\ninherit {WINSTAR}\ntitle red\x9b31m\x7f\n"
                                   "register 99 odd read 1 clear\x9b2J\n")
    env = {"EPDCTL_PANEL_PATH": "."}
    for args in (["panels", "show", "a\x9b.panel"], ["panels", "show", "a\x9b.panel", "--json"], ["\x9b2J"],
                 ["__complete", "-p", ""], ["__complete", "-p", "a\x9b.panel", "reg", "read", ""]):
        done = epdctl(*args, env=env, code=None)
        assert not re.search("[\x7f-\x9f]", done.stdout + done.stderr), args
    assert epdctl.json("panels", "show", "a\x9b.panel")["title"] == "red\x9b31m\x7f"


@pytest.mark.parametrize("name", ['2.13" #1', "it's {mine", "grö\u00a0ße // x", "tab\there "])
def test_drafted_limits_suit_a_descriptor_of_any_name(epdctl, name):
    name = name.replace("/", "")
    Path(f"{name}.panel").write_text(f"format 1\ninherit {IL3895}\n")
    Sim(epdctl, f"{name}.panel")("test", "--write-limits", "limits")
    Sim(epdctl, f"{name}.panel")("test", "--limits", "limits")
    assert "these limits are for" in Sim(epdctl, IL3895).error("test", "--limits", "limits", code=2)


@pytest.mark.parametrize("env, words", [
    ({"HOME": ""}, "set HOME"), ({"SUDO_USER": "nobody"}, "under sudo"), ({"XDG_STATE_HOME": "state"}, "absolute")])
def test_a_calibration_that_may_be_out_of_reach_is_mentioned(epdctl, env, words):
    assert words in warnings(Sim(epdctl)("clear", env=env))
    assert not Path("state").exists()


def test_a_relative_xdg_path_is_ignored(epdctl):
    Path("config/epdctl/panels").mkdir(parents=True)
    Path("config/epdctl/panels/mine.panel").write_text(f"format 1\ninherit {WINSTAR}\n")
    epdctl("panels", "show", "mine", env={"XDG_CONFIG_HOME": "config"}, code=2)
    epdctl("panels", "show", "mine", env={"XDG_CONFIG_HOME": str(Path("config").resolve())})
    stored = epdctl.json("-p", WINSTAR, "vcom", "set", "-1.5", env={"XDG_STATE_HOME": "state"})
    assert stored["file"].startswith(f"{epdctl.home}/.local/state/")


@pytest.fixture
def ordinary(epdctl):
    """The program without root's power to ignore permissions."""
    if os.geteuid() == 0:
        wrapper = epdctl.home / "ordinary"
        wrapper.write_text(f'#!/bin/sh\nexec setpriv --bounding-set=-dac_override,-dac_read_search "{epdctl.path}" "$@"\n')
        wrapper.chmod(0o755)
        epdctl.path = wrapper
    return epdctl


def test_an_unreadable_calibration_folder_is_mentioned(ordinary):
    sim = Sim(ordinary)
    sim("vcom", "set", "-1.35")
    Path("desk/vcom").chmod(0)
    result = sim("clear")
    Path("desk/vcom").chmod(0o755)
    assert "Permission denied" in warnings(result) and "this account" in warnings(result)


@pytest.mark.parametrize("file_mode", [0o644, 0o444])
def test_a_frame_that_could_not_be_replaced_is_never_trusted(ordinary, tmp_path, file_mode):
    from standin import SSD1680_GLASS, StandIn

    desk = StandIn(tmp_path / "usb")
    desk.plug(glass=SSD1680_GLASS)

    def clear(*args):
        return ordinary.json("-p", WINSTAR, "clear", *args, env=desk.env())

    clear()
    frame, = Path(".local/state/epdctl/frames").iterdir()
    frame.chmod(file_mode)
    frame.parent.chmod(0o555)
    assert "cannot be remembered" in warnings(clear("black"))
    assert clear("--mode", "partial")["mode"] == "full"
    clear("black")
    frame.parent.chmod(0o755)
    assert clear("--mode", "partial")["mode"] == "full"
    assert clear("black", "--mode", "partial")["mode"] == "partial"


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can stand in for sudo")
def test_root_leaves_nothing_of_its_own_in_a_users_home(epdctl):
    home = epdctl.home / "user"
    home.mkdir()
    os.chown(home, NOBODY, NOBODY)
    env = {"HOME": str(home)}
    epdctl("-p", WINSTAR, "vcom", "set", "-1.5", env=env)
    epdctl("-p", WINSTAR, "-d", "sim", "vcom", "program", "-1.5", *BURN, "--log", home / "log", env=env)
    assert Terminal(Sim(epdctl), "shell", env=env).prompt().type("quit\n").finish() == 0
    made = list(home.rglob("*"))
    assert len([path for path in made if path.is_file()]) == 4
    assert {path.stat().st_uid for path in made} == {NOBODY}


@pytest.fixture(scope="session")
def failing_writes(tmp_path_factory):
    library = tmp_path_factory.mktemp("preload") / "failing_writes.so"
    subprocess.run(["cc", "-D_GNU_SOURCE", "-shared", "-fPIC", "-o", library,
                    Path(__file__).with_name("failing_writes.c")], check=True)
    return {"LD_PRELOAD": str(library), "ASAN_OPTIONS": "verify_asan_link_order=0"}


def sweep(sim, args, preload, onward, **options):
    """Runs it once for each file operation, which fails, each time from the files as they are now."""
    shutil.copytree(".", "../pristine", dirs_exist_ok=True)

    def run(env):
        for path in Path().iterdir():
            shutil.rmtree(path) if path.is_dir() else path.unlink()
        shutil.copytree("../pristine", ".", dirs_exist_ok=True)
        return sim.text("--json", *args, env=preload | env, code=None, **options)

    total = int(re.search(r"operations: (\d+)", run({}).stderr)[1])
    assert total > 15
    for number in range(1, total + 1):
        done = run({"FAIL_AT": str(number)} | ({"FAIL_ONWARD": "1"} if onward else {}))
        assert not list(Path().rglob(".epdctl-*")), number
        yield done.returncode, json.loads(done.stdout)


@pytest.fixture
def workplace(epdctl, monkeypatch):
    epdctl.home /= "work"
    epdctl.home.mkdir()
    monkeypatch.chdir(epdctl.home)
    return epdctl


@pytest.mark.parametrize("onward", [False, True], ids=["once", "onward"])
@pytest.mark.parametrize("is_good", [True, False], ids=["good", "bad"])
@pytest.mark.slow
def test_no_write_failure_makes_the_records_of_a_test_disagree(workplace, failing_writes, is_good, onward):
    sim = Sim(workplace, IL3895)
    files = ["--junit", "unit.xml", "--log", "log", "--trace", "trace", "--write-limits", "limits"]
    sim("test", "--serial", "earlier", *files)
    faults = [] if is_good else ["--sim-fault", "refresh-ms=5"]
    codes = set()
    for code, result in sweep(sim, ["test", "--serial", "this", *files, *faults], failing_writes, onward):
        codes.add(code)
        verdict = {0: "pass", 1: "fail", 2: "error"}[code]
        assert result["verdict"] == verdict
        records = [json.loads(line) for line in Path("log").read_text().splitlines()]
        assert [record["verdict"] for record in records[1:]] in ([verdict], [] if code else [verdict])
        if "cannot keep the earlier unit.xml" in str(result):
            assert code == 2 and "simulation" not in result
        elif Path("unit.xml").exists() and Path("unit.xml").stat().st_size:
            said = {item.get("name"): item.get("value") for item in ElementTree.parse("unit.xml").iter("property")}
            assert (said["serial"], said["verdict"]) == ("this", verdict)
        else:
            assert code and "unit.xml" in str(result) or "log" in result["error"]["message"]
        assert any("earlier" in path.read_text() for path in Path().glob("unit.xml*"))
        assert "# panel" in Path("trace").read_text() and Path("limits").read_text()
    assert 2 in codes


@pytest.mark.parametrize("onward", [False, True], ids=["once", "onward"])
@pytest.mark.sweep(1)
def test_no_write_failure_lets_a_burn_go_without_a_backup_or_unreported(workplace, failing_writes, onward):
    outcomes = set()
    for code, result in sweep(Sim(workplace), ["vcom", "program", "-1.5", *BURN, "--log", "log", "--trace", "trace"],
                              failing_writes, onward):
        is_burnt = result.get("simulation", {}).get("burns", 0) > 0
        outcomes.add((code, is_burnt))
        assert (result.get("outcome") == "burnt") == is_burnt
        sizes = [path.stat().st_size for path in Path().glob("desk/otp-backups/*")]
        assert sizes == [21] if is_burnt else sizes in ([], [21])
        if code == 0:
            assert json.loads(Path("log").read_text())["outcome"] == "burnt" and Path("trace").exists()
    assert {(2, False), (2, True)} <= outcomes


def test_a_burn_needs_room_in_its_log(epdctl):
    sim = Sim(epdctl)
    assert "No space" in sim.error("vcom", "program", "-1.5", *BURN, "--log", "/dev/full", code=2)
    message = sim.error("vcom", "program", "-1.5", *BURN, "--log", "log", code=2,
                        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)))
    assert "too large" in message and sim.is_untouched()


def test_a_lost_trace_is_mentioned_when_the_run_fails_too(epdctl):
    assert "/dev/full" in warnings(Sim(epdctl)("clear", "--trace", "/dev/full", faults="no-panel", code=4))


@pytest.mark.parametrize("mistake", [["--nonsense"], ["--serial", "a\tb"], ["--limits", "missing"]])
def test_a_test_that_cannot_start_leaves_no_passing_report(epdctl, mistake):
    sim = Sim(epdctl, IL3895)
    sim("test", "--junit", "unit.xml")
    sim("test", "--junit", "unit.xml", *mistake, code=2)
    assert ElementTree.parse("unit.xml").find("testsuite").get("errors") == "1"
    assert ElementTree.parse("unit.xml.1").find("testsuite").get("errors") == "0"


def test_the_cases_of_two_units_have_different_names(epdctl):
    for serial in "A<1", "A2":
        Sim(epdctl, IL3895)("test", "--serial", serial, "--junit", "unit.xml")
        assert {case.get("classname") for case in ElementTree.parse("unit.xml").iter("testcase")} == {f"{IL3895}.{serial}"}


HEADER = (ROOT / "tests/formats/1/units.csv").read_text().splitlines()[0]


@pytest.mark.parametrize("name, content, words", [
    ("a.csv", (CASES / "not-a-log.csv").read_bytes(), "other than"),
    ("a.json", (CASES / "not-a-log.json").read_bytes(), "other than"),
    ("a.json", b'{"format": 1, "volts": -1.5}\n', "other than"),
    ("a.json", b'\nmy notes\n', "other than"),
    ("a.json", b'{"format":2,"kind":"test","verdict":"pass"}\n', "newer"),
    ("a.csv", b"\nname,qty\n", "other than"),
    ("a.csv", b"format,time,kind\n1,x,test\n", "lacks columns"),
    ("a.csv", HEADER[:-3].encode(), "lacks columns"),
    ("a.csv", (CASES / "log-semicolons.csv").read_bytes(), "semicolons"),
    ("a.csv", HEADER.replace(",", "\t").encode(), "tabs"),
    ("a.csv", HEADER.encode("utf-16"), "UTF-16"),
], ids=range(11))
def test_a_file_that_is_no_log_of_ours_is_left_alone(epdctl, name, content, words):
    Path(name).write_bytes(content)
    sim = Sim(epdctl, IL3895)
    assert words in sim.error("test", "--log", name, code=2)
    assert Path(name).read_bytes() == content and sim.is_untouched()


@pytest.mark.parametrize("name, content", [
    ("a.csv", "\ufeff" + '"' + HEADER.replace(",", '","') + '","notes"\r\n'), ("a.csv", "\n"), ("a.json", '{"forma')])
def test_a_log_that_was_quoted_emptied_or_torn_is_continued(epdctl, name, content):
    Path(name).write_text(content)
    for serial in "first", "second":
        Sim(epdctl, IL3895)("test", "--log", name, "--serial", serial)
    lines = Path(name).read_text().splitlines()
    assert len(lines) >= 3 and "first" in lines[-2] and "second" in lines[-1]
    assert name == "a.json" or "descriptor_sha256" in lines[-3]


def test_a_long_trace_arrives_whole_in_a_file_or_a_pipe(epdctl):
    sim = Sim(epdctl, UC8151)
    sim("pattern", "checker", "--trace", "a.vcd")
    text = Path("a.vcd").read_text()
    stamps = [int(line[1:]) for line in text.splitlines() if line.startswith("#")]
    assert len(text) > 500000 and stamps == sorted(set(stamps))
    assert text.count("1A\n") >= 2 * 104 * 212
    piped = Sim(epdctl, "waveshare-7in5-v2").text("-q", "clear", "--trace", "/dev/stdout").stdout
    assert piped.count(" ff") + piped.count(" 00") >= 2 * 48000 and "cmd 07 a5" in piped


def test_a_script_of_too_many_lines_is_refused_as_it_is_read(epdctl):
    Path("script").write_text("x\n" * 200001)
    assert "more than 200000" in Sim(epdctl).error("run", "script", code=2)


@pytest.mark.parametrize("panel, fault", [(WINSTAR, "busy-low"), (IL3895, "busy-low"), (UC8151, "busy-high")])
def test_a_replay_notices_that_busy_never_showed_the_refresh(epdctl, panel, fault):
    Sim(epdctl, panel)("clear", "black", "--trace", "saved.txt")
    assert "\nrefresh " not in Path("saved.txt").read_text()
    assert Sim(epdctl, panel, folder="sound")("run", "saved.txt")["simulation"]["refreshes"] == 1
    result = Sim(epdctl, panel, folder="stuck")("run", "saved.txt", faults=fault, code=4)
    assert "no refresh was seen" in result["error"]["message"]
    assert all("short task" in violation for violation in result["violations"])  # and none in the waveform


@pytest.mark.parametrize("panel, fault, steps, code", [
    (WINSTAR, "busy-low", "cmd 22 f7\ncmd 20\ndelay 3s\n", 4),
    (WINSTAR, "busy-low", "cmd 22 c0\ncmd 20\ndelay 200ms\ncmd 22 04\ncmd 20\n", 4),
    (WINSTAR, "busy-low", "cmd 22 b1\ncmd 20\ndelay 100ms\n", 0),  # only loads a waveform
    (UC8151, "busy-high", "cmd 17 a5\nwait high\n", 4)])
def test_a_vendors_script_gets_the_same_guard(epdctl, panel, fault, steps, code):
    result = Sim(epdctl, panel)("run", "-", input=steps, faults=fault, code=code)
    assert not code or "no refresh was seen" in result["error"]["message"]
