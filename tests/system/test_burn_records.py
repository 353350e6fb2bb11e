"""No burn without a record: kills, full disks and locked logs."""
import fcntl
import json
import os
import resource
import signal
import subprocess
from pathlib import Path

import pytest

from sim import WINSTAR, Sim, Terminal

SUPPLY = ("--confirm-burn", "--vpp", "external", "--pins", "vpp=C0")
PROGRAM = ("vcom", "program", "-1.5", *SUPPLY, "--serial", "A1")
CALIBRATE = ("--calibrate", "burn", "--limits", "line.limits", *SUPPLY)


@pytest.fixture(autouse=True)
def line(epdctl):
    epdctl.env["EPDCTL_PANEL"] = WINSTAR
    Path("line.limits").write_text("format 1\nvcom-measured -1.8 .. -1.0 V\nram skip\nclear skip\n")


def records(log="log", kind="burn"):
    return [record for record in map(json.loads, Path(log).read_text().splitlines()) if record["kind"] == kind]


def claims():
    return list(Path().rglob(".*.pending-*"))


def kill_in_burn(epdctl, *options):
    """The second pulse takes 100 ms, and the read-back after it less than 100."""
    end_ms = epdctl.json("-d", "sim", *PROGRAM)["simulation"]["elapsed_us"] // 1000
    Sim(epdctl).text(*PROGRAM, *options, "--sim-fault", f"signal=KILL@{end_ms - 100}", code=-signal.SIGKILL)
    assert Sim(epdctl).report()["burns"] == 2


@pytest.mark.parametrize("log", ["log", "units.csv"])
@pytest.mark.parametrize("next_run", [("report",), ("-d", "sim", "test", "--log"), ("-d", "sim", "station", "--log"),
                                      ("-d", "sim", *PROGRAM, "--log")], ids=lambda args: args[:3][-1])
def test_a_killed_burn_reaches_the_log_once_in_the_next_run(epdctl, log, next_run):
    kill_in_burn(epdctl, "--log", log)
    assert "A1" in epdctl(*next_run, log, code=None).stderr and not claims()
    burn, = epdctl.json("report", log, "--simulated")["unknown_burns"]
    assert (burn["serial"], burn["target"]) == ("A1", "vcom-program")


def test_the_record_of_a_killed_burn_names_its_values_and_its_backup(epdctl):
    Path("elsewhere").mkdir()
    Path("link").symlink_to("elsewhere/log")
    kill_in_burn(epdctl, "--log", "link")
    epdctl("report", "elsewhere/log")
    burn, = records("link")
    assert (burn["outcome"], burn["verdict"], burn["new"]) == ("unknown", "error", "-1.5 V (code 3c)")
    assert Path(burn["backup"]).read_bytes()[:2] == b"\x00\x50"


def test_without_a_log_the_state_folder_has_the_record(epdctl):
    kill_in_burn(epdctl)
    result = Sim(epdctl)("otp", "user-id", "--text", "A2", *SUPPLY, clean=False)
    assert "A1" in result["warnings"][-1]
    assert [burn["outcome"] for burn in records("desk/burns.jsonl")] == ["unknown", "burnt"]


def test_a_burn_without_a_backup_makes_that_folder(epdctl):
    epdctl("-p", "waveshare-2in13-v1", "-d", "sim", *PROGRAM, "--unverified")
    assert [burn["outcome"] for burn in records(".local/state/epdctl/simulated/burns.jsonl")] == ["unverified"]


def test_a_record_that_was_logged_just_before_the_kill_is_not_repeated(epdctl):
    epdctl("-d", "sim", *PROGRAM, "--log", "log")
    Path(".log.pending-abcdef").write_text(Path("log").read_text() + '{"format": 1, "torn')
    epdctl("report", "log")
    assert len(records()) == 1 and not claims()


def test_a_damaged_claim_is_not_passed_over(epdctl):
    Path(".log.pending-abcdef").write_text("nonsense\n")
    sim = Sim(epdctl)
    assert ".log.pending-abcdef" in sim.error(*PROGRAM, "--log", "log", code=2) and sim.is_untouched()
    assert "interrupted burns" in epdctl("report", "log", code=None).stderr


def test_a_worker_that_is_killed_after_its_burn_says_that_it_burnt(epdctl):
    end_ms = epdctl.json("-d", "sim", "test", *CALIBRATE)["simulation"]["elapsed_us"] // 1000
    epdctl("station", "--fixture=A=sim:A", *CALIBRATE, "--log", "log", "--sim-fault", f"signal=KILL@{end_ms - 1000}",
           input="S1\n", code=3)
    test, = records(kind="test")
    assert "died" in test["message"] and (test["calibration"]["outcome"], test["calibration"]["volts"]) == ("burnt", -1.4)
    assert [burn["outcome"] for burn in records()] == ["burnt"] and not claims()


def test_units_at_work_do_not_count_on_the_same_room(epdctl):
    """The log may grow by 20 kB, and two units wait for their operator with 8 KiB each."""
    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000))

    args = ["-d", "sim", "test", "--look", "--limits", "line.limits", "--log", "log"]
    waiting = [subprocess.Popen([epdctl.path, *args], env=epdctl.env, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL,
                                stderr=subprocess.PIPE, text=True, preexec_fn=little_room) for _ in range(2)]
    for process in waiting:
        assert process.stderr.read(1)
    assert os.stat("log").st_blocks * 512 >= 16384
    result = epdctl.json("-d", "sim", *PROGRAM, "--log", "log", preexec_fn=little_room, code=2)
    assert "room" in result["error"]["message"] and "simulation" not in result
    for process in waiting:
        process.communicate("y\n")
    assert [test["verdict"] for test in records(kind="test")] == ["pass", "pass"] and not claims()


@pytest.fixture
def locked_log(line):
    with open("log", "w") as log:
        fcntl.flock(log, fcntl.LOCK_EX)
        yield log


@pytest.mark.parametrize("args", [("test",), pytest.param(PROGRAM, marks=pytest.mark.slow),
                                  pytest.param(("station",), marks=pytest.mark.slow)], ids=lambda args: args[0])
def test_a_locked_log_is_named_and_a_signal_ends_the_wait(epdctl, locked_log, args):
    sim = Sim(epdctl)
    terminal = Terminal(sim, *args, "--log", "log").expect("waiting up to 10 s for the log log")
    terminal.process.send_signal(signal.SIGINT)
    assert terminal.finish() == 130 and sim.is_untouched() and terminal.seen.count("waiting") == 1


@pytest.mark.slow
def test_a_lock_that_is_given_up_in_time_lets_the_run_go_on(epdctl, locked_log):
    terminal = Terminal(Sim(epdctl), *PROGRAM, "--log", "log").expect("waiting")
    locked_log.close()
    assert terminal.finish() == 0 and [burn["outcome"] for burn in records()] == ["burnt"]


@pytest.mark.slow
def test_the_wait_for_a_lock_has_a_deadline(epdctl, locked_log):
    sim = Sim(epdctl)
    assert "locked" in sim.error("test", "--log", "log", code=2) and sim.is_untouched()
