"""The station's board, as tmux shows it."""
import os
import re
import signal
from pathlib import Path

import pytest
from sim import WINSTAR
from tmux import Tmux

SIXTEEN = [f"--fixture=F{number}=sim" for number in range(1, 17)]
LARGE_PASS = ["▄▄▄  ▄  ▄▄▄ ▄▄▄", "█▄█ █▄█ █▄▄ █▄▄", "█   █ █ ▄▄█ ▄▄█"]


@pytest.fixture
def terminal(epdctl):
    tmux = Tmux(epdctl.home, epdctl.env | {"EPDCTL_PANEL": WINSTAR})
    yield tmux
    tmux.close()


def test_sixteen_fixtures_fit_80x24_and_follow_a_resize(epdctl, terminal):
    terminal.run(epdctl.path, "station", *SIXTEEN, "--sim-fault", "F2:no-hv,F3:no-panel,F16:realtime")
    terminal.expect("Scan a fixture")
    terminal.type("F1 S1").type("F2 S2").type("F3 日本語-0123456789-0123456789")
    screen = terminal.expect("yield 50.0%  pass 1  fail 1  error 1", *LARGE_PASS, "high-voltage is…",
                             "F3 …6789-0123456789 F4")
    assert len(set(re.findall(r"\bF\d+\b", screen))) == 16 and "SIMULATED" in screen
    assert set(re.findall(r"\x1b\[(4[1-3])m", terminal.command("capture-pane", "-pe"))) == {"41", "42", "43"}
    terminal.command("resize-window", "-x", 40, "-y", 10)
    terminal.expect("F1 PASS S1", "F2 FAIL S2", "F3 ERROR", "F16 ready")
    terminal.command("resize-window", "-x", 20, "-y", 5)
    terminal.expect("the window>")
    terminal.command("resize-window", "-x", 80, "-y", 24)
    terminal.type("F16 S16").expect(*LARGE_PASS, "F16 S16", "refresh-ms", "█░", "step 1")


def test_keys_are_edited_and_a_refusal_replaces_the_last_verdict(epdctl, terminal):
    terminal.run(epdctl.path, "station", *SIXTEEN).expect("Scan a fixture")
    terminal.press("junk", "C-u").type("F1").press("Sé", "BSpace", "1").expect(">F1", "F1> S1")
    terminal.press("Enter").expect(*LARGE_PASS)
    assert LARGE_PASS[1] not in terminal.type("F1 S1").expect("REFUSED", "S1 has passed already")
    terminal.press("C-d").expect("F1 S1 PASS", "Total: 1 tested", "exit 0, modes kept")


def test_consent_is_typed_once_and_an_answer_cannot_precede_its_question(epdctl, terminal):
    Path("limits").write_text("format 1\nvcom-measured -1.8 .. -1.0 V\n")
    terminal.run(epdctl.path, "station", *SIXTEEN[:2], "--calibrate", "burn", "--vpp", "internal",
                 "--limits", "limits", "--look", "--log", "log").expect("Type BURN")
    terminal.type("BURN").expect("BURNS OTP")
    terminal.type("F1 S1\rF1 y\rF2 S2").expect('Answer "F1 y"', 'Answer "F2 y"')
    terminal.type("F1 n").type("F2 y").expect("pass 1  fail 1")
    terminal.press("C-d").expect("F1 has asked nothing", "exit 1, modes kept")
    assert Path("log").read_text().count('"kind":"burn"') == 2


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGABRT])
def test_the_terminal_is_given_back_after_a_signal(epdctl, terminal, number):
    terminal.run(epdctl.path, "station", "-d", "sim").expect("Scan a serial")
    assert terminal.command("display", "-p", "#{alternate_on}") == "1\n"
    os.kill(int(Path("pid").read_text()), number)
    terminal.expect(f"exit {128 + number}, modes kept")
    assert terminal.command("display", "-p", "#{alternate_on}") == "0\n"


@pytest.mark.parametrize("name", ["dumb", "no-such-terminal"])
def test_a_terminal_that_cannot_show_a_board_gets_lines(epdctl, terminal, name):
    terminal.run("env", f"TERM={name}", epdctl.path, "station", "-d", "sim", "--log", "log")
    assert "yield" not in terminal.type("S1").expect("S1 PASS")
    terminal.press("C-d").expect("exit 0, modes kept")
