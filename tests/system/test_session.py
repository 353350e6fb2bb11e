"""--json-lines, and epdctl's own commands in the shell."""
import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import BUILD, ROOT

from sim import UC8151, WINSTAR, Sim, Terminal, assert_at_rest, commands_in
from standin import SSD1680_GLASS, StandIn


class Live:
    def __init__(self, sim, *args):
        self.process = subprocess.Popen([sim.epdctl.path, *sim.args, "--json-lines", *args], env=sim.epdctl.env,
                                        text=True, stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def next(self):
        return json.loads(self.process.stdout.readline())

    def __call__(self, line):
        print(line, file=self.process.stdin, flush=True)
        return self.next()

    def finish(self):
        assert self.process.communicate(timeout=60)[0] == ""
        return self.process.returncode


def lines_of(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


@pytest.mark.parametrize("panel", [WINSTAR, UC8151])
def test_a_command_answers_as_it_does_alone_and_leaves_the_high_voltage_off(epdctl, panel):
    alone, sim = Sim(epdctl, panel, folder="alone"), Sim(epdctl, panel)
    first, second = sim.picture(1), sim.picture(2)
    shell = Live(sim, "shell")
    for line in ["reg read status", "temp", "temp", f"show {first}", f"show {second} --mode partial", "status", "probe",
                 "otp user-id --dry-run", "vcom measure", "reg dump", "panels show", "vcom get",
                 "test --serial A1", "sleep", f"convert {first} -o out.bin"]:
        expected, answer = alone(*line.split(), code=None), shell(line)
        assert answer.keys() >= expected.keys() and (answer.keys() == expected.keys() or not answer["ok"])
        for key in expected.keys() - {"simulation", "adapter", "time", "seconds", "cycle_ms", "time_ms", "steps"}:
            assert answer[key] == expected[key], (line, key)
        assert not answer.get("simulation", {}).get("high_voltage_on")
        if line.startswith("show"):
            assert sim.shows(line.split()[1])
    assert shell.finish() == 0
    assert_at_rest(sim.report())


def test_each_line_gets_one_answer_and_a_mistake_ends_nothing(epdctl):
    mistakes = {"tmep": "not a known step or command", "vcom": "follow", "temp --sensr": "--sensor", "temp -d sim": "whole session",
                "label 'Ada": "never closed", "shell": "for itself", "station": "for itself", "show -": "empty",
                "show a.png --loop": "never answer", "cmd 2c \0": "UTF-8", "cmd 24" + " 00" * (3 << 20): "4 MiB",
                "test --look": "nobody to ask", "lut dump -o -": "standard output", "expect 00": "put one before"}
    text = "".join(f"{line}\r\n\n  # a comment\ntemp\r" for line in mistakes) + "help\nhelp show\nquit\ntemp"
    sim = Sim(epdctl)
    *answers, helped, explained, left = lines_of(sim.text("--json-lines", "shell", input=text))
    assert [answer["celsius"] for answer in answers[1::2]] == [23] * len(mistakes)
    for answer, complaint in zip(answers[::2], mistakes.values(), strict=True):
        assert not answer["ok"] and answer["error"]["code"] == 2 and complaint in answer["error"]["message"]
    assert "rst low" in helped["help"] and "--fit" in explained["help"] and left["simulation"]["asleep"]


def test_steps_and_register_commands_share_the_chip(epdctl):
    shell = Live(Sim(epdctl), "shell", "--trace", "trace")
    assert shell("reg write 1a 19 80")["ok"] and not shell("reg read nothing")["ok"] and shell("reg list")["ok"]
    assert shell("read 1b 2")["reads"][0]["bytes"] == shell("epdctl reg read 1b")["bytes"] == "1980"
    assert shell("clear")["simulation"]["asleep"]
    assert shell("read status 1 expect 01")["ok"]
    assert shell("clear --mode partial")["mode"] == "full"
    assert all(shell("temp")["ok"] for _ in range(5)) and shell.finish() == 0
    assert commands_in("trace").count(b"\x12") == 5


@pytest.mark.parametrize("line", ["reg read status", "devices", "temp --nonsense", "reg write 04"])
def test_any_command_turns_off_the_high_voltage_of_earlier_steps(epdctl, line):
    shell = Live(Sim(epdctl, UC8151), "shell")
    assert shell("do power-on")["simulation"]["high_voltage_on"]
    shell(line)
    after = shell("delay 1ms")
    assert not after["simulation"]["high_voltage_on"] and after["simulation"]["violations"] == []
    assert shell.finish() == 0


def test_a_missing_external_sensor_does_not_repeat_the_internal_one(epdctl):
    answers = lines_of(epdctl(*Sim(epdctl).args, "--json-lines", "shell", input="temp\ntemp --sensor external\ntemp\n"))
    assert [answer.get("celsius") for answer in answers] == [23, None, 23]
    assert "no external sensor" in answers[1]["error"]["message"]


def test_consent_holds_for_its_own_line(epdctl):
    shell = Live(Sim(epdctl), "shell")
    assert shell("vcom program -1.4 --vpp external")["error"]["code"] == 6
    assert shell("vcom program -1.4 --vpp external --confirm-burn")["outcome"] == "burnt"
    refusals = [shell(line) for line in ("otp user-id --text A1 --vpp external", "cmd 2a", "reg write 2a")]
    assert {answer["error"]["code"] for answer in refusals} == {6}
    assert shell.finish() == 0


@pytest.mark.parametrize("ending, code", [("input", 0), ("signal", 143), ("pipe", 141)])
def test_every_end_leaves_the_panel_safe(epdctl, ending, code):
    sim = Sim(epdctl, UC8151)
    shell = Live(sim, "shell")
    assert shell("do power-on")["ok"]
    if ending == "signal":
        shell.process.send_signal(signal.SIGTERM)
    if ending == "pipe":
        shell.process.stdout.close()
        print("read status", file=shell.process.stdin, flush=True)
    assert (shell.finish() if ending == "input" else shell.process.wait(60)) == code
    assert_at_rest(sim.report())


def test_a_failure_of_the_panel_is_an_answer_too(epdctl):
    answers = lines_of(Sim(epdctl).text("--json-lines", "--sim-fault", "sda-unwired", "shell", input="temp\nclear\ntemp\n"))
    assert [answer.get("error", {}).get("code") for answer in answers] == [4, None, 4]


def test_a_session_starts_on_an_empty_fixture(epdctl):
    done = epdctl(*Sim(epdctl).args, "--sim-fault", "no-panel", "--json-lines", "shell", input="temp\npanels show\nreset\n", code=None)
    assert [answer.get("error", {}).get("code") for answer in lines_of(done)] == [4, None, 4]


def test_commands_without_json_lines(epdctl):
    sim = Sim(epdctl)
    result = sim("shell", input="temp\nread 2f 1\nvcom measure\nvcom\ntemp\n", code=2)
    assert [entry["ok"] for entry in result["results"]] == [True, True, False] and len(result["reads"]) == 1
    terminal = Terminal(sim, "shell").prompt().type("vcom mea\t\n").expect("-1.4 V").prompt()
    assert terminal.type("show none.png\n").expect("error").prompt().type("quit\n").finish() == 0


def test_the_client_in_the_manual(epdctl):
    pages = "".join(page.read_text() for page in ROOT.glob("docs/*.md"))
    [client] = [code for code in re.findall(r"```python\n(.*?)```", pages, re.DOTALL) if '"shell"' in code]
    env = epdctl.env | {"PATH": f"{BUILD}:{os.environ['PATH']}", "EPDCTL_PANEL": WINSTAR, "EPDCTL_DEVICE": "sim:desk"}
    assert subprocess.run([sys.executable, "-c", client], env=env, text=True, capture_output=True, check=True).stdout == "23 -1.4\n"
    assert client.count("\n") <= 10 and Path("desk/glass.png").exists()


def test_one_result_is_one_line(epdctl):
    sim = Sim(epdctl)
    for args, code in [(["show", sim.picture()], 0), (["panels"], 0), (["show", "none.png"], 2), (["--nonsense"], 2)]:
        [line] = lines_of(sim.text("--json-lines", *args, code=code))
        assert line.keys() == sim(*args, code=code).keys()


def test_a_slideshow_gives_a_line_for_each_frame_as_it_goes(epdctl):
    sim = Sim(epdctl)
    names = [sim.picture(seed) for seed in range(3)]
    assert [(line["ok"], line["name"], line["frames_shown"]) for line in lines_of(sim.text("--json-lines", "show", *names))] \
        == [(True, name, number) for number, name in enumerate(names, 1)]
    watch = Live(sim, "show", "--watch", names[0])
    assert watch.next()["name"] == names[0] and sim.shows(names[0])
    watch.process.send_signal(signal.SIGINT)
    assert watch.next()["error"]["kind"] == "signal" and watch.finish() == 130


def test_a_station_gives_a_line_for_each_unit_and_refusal(epdctl):
    sim = Sim(epdctl)
    sim.args = ["-p", WINSTAR]
    station = Live(sim, "station", "--fixture", "A=sim", "--fixture", "B=sim", "--sim-fault", "B:no-hv")
    good, again, bad = station("A S1"), station("A S1"), station("B S2")
    assert (good["ok"], good["event"], good["serial"], good["verdict"]) == (True, "unit", "S1", "pass") and good["steps"]
    assert (again["ok"], again["event"], again["error"]["code"]) == (False, "refusal", 6) and "serial" not in again
    assert (bad["ok"], bad["fixture"], bad["error"]["code"]) == (False, "B", 1)
    assert station.finish() == 1


def test_all_adapters_give_a_line_each(epdctl, tmp_path):
    bench = StandIn(tmp_path / "usb")
    bench.plug(glass=SSD1680_GLASS)
    bench.plug(glass=SSD1680_GLASS, faults="no-panel")
    done = epdctl("-p", WINSTAR, "-d", "all", "--json-lines", "clear", env=bench.env(), code=4)
    assert sorted((line["device"], line["ok"]) for line in lines_of(done)) == [("port:1-1", True), ("port:1-2", False)]
