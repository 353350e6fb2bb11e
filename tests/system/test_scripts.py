"""reg, run, shell and --trace."""
import signal
import subprocess
from pathlib import Path

import pytest

from sim import IL0376F, PANELS, UC8151, WINSTAR, Sim, Terminal, assert_at_rest, commands_in


@pytest.mark.parametrize("wires", [3, 4])
def test_registers_are_read_by_name_or_opcode_with_their_fields(epdctl, wires):
    sim = Sim(epdctl, WINSTAR, "--wires", wires)
    for args in ["0x2f", "1"], ["status"], ["2Fh"]:
        result = sim("reg", "read", *args)
        assert (result["bytes"], result["fields"]["chip-id"]) == ("01", 1)
    assert sim("reg", "read", "user-id")["bytes"] == "00" * 10
    sensor = Sim(epdctl, IL0376F, "--wires", wires)
    assert sensor("reg", "read", "temperature", "--init", faults="temperature=30",
                  clean=True)["fields"] == {"fives": 6}


def test_a_write_is_sent_as_typed_and_decoded(epdctl):
    sim = Sim(epdctl)
    for typed in ["27", "01", "01"], ["270101"], ["0x27,0x01,0x01"], ["27", "01*2"]:
        result = sim("reg", "write", "driver-output", *typed, "--trace", "trace")
        assert b"\x01\x27\x01\x01" in commands_in("trace")
        assert (result["fields"]["last-gate"], result["fields"]["bottom-up"]) == (295, 1)
    assert "takes 3 bytes" in sim("reg", "write", "01", "00")["warnings"][0]
    assert "reg read" in sim.error("reg", "write", "status", "00", code=2)
    listed = {one["opcode"]: one for one in sim("reg", "list")["registers"]}
    assert listed["2a"]["burns"] and listed["2f"]["access"] == "read"


def test_expect_checks_value_and_mask(epdctl):
    sim = Sim(epdctl)
    Path("good").write_text("cmd 1a 19 80\nread temperature 2\nexpect 19 80\nread 2f 1 expect fd mask 03")
    assert [read["bytes"] for read in sim("run", "good")["reads"]] == ["1980", "01"]
    Path("bad").write_text("read 2f 1\n\nexpect 02 mask 03\ncmd 3c 05")
    message = sim.error("run", "bad", "--trace", "trace", code=1)
    assert "bad:3" in message and "is 01; expected 02" in message
    assert b"\x3c\x05" not in commands_in("trace")


@pytest.mark.parametrize("text, remedy", [
    ("cmd 12\ncmd zz", "reg list"), ("delay 1ms\ndelay 5", "unit"), ("cmd 12\nexpect 01", "before"),
    ("cmd 12\ncmd 24 @missing.bin", "missing.bin"), ("cmd 12\nread 27 9999999", "1048576"),
    ("cmd 12\ncmd 24 00*99999999", "33554432"), ("# new\nformat 2", "upgrade")])
def test_a_script_is_checked_whole_before_a_byte_is_sent(epdctl, text, remedy):
    sim = Sim(epdctl)
    Path("script").write_text(text)
    message = sim.error("run", "script", code=2)
    assert "script:2" in message and remedy in message and sim.is_untouched()


@pytest.mark.parametrize("panel, lines", [(WINSTAR, "cmd 22 c0\ncmd 20"), (UC8151, "cmd 04")])
def test_a_script_that_leaves_the_booster_on_is_powered_down(epdctl, panel, lines):
    Sim(epdctl, panel)("run", "-", input=lines)


@pytest.mark.parametrize("panel", PANELS)
def test_a_trace_replays(epdctl, panel):
    first, second = Sim(epdctl, panel), Sim(epdctl, panel, folder="other")
    first("show", first.picture(), "--trace", "first")
    second("run", "first", "--trace", "second")
    assert second.shows(first.picture()) and commands_in("first") == commands_in("second")


def test_a_failed_run_leaves_its_trace(epdctl):
    Sim(epdctl)("clear", "--trace", "trace", faults="busy-hangs", code=4)
    assert "gave up after" in Path("trace").read_text()


def decode_with_sigrok(wave, line, settings):
    done = subprocess.run(["sigrok-cli", "-I", "vcd:compress=1000", "-i", wave, "-A", "spi=mosi-data",
                           "-P", f"spi:clk=SCK:mosi={line}:cs=CS{settings}"],
                          capture_output=True, text=True, check=True)
    return [int(row.split()[-1], 16) for row in done.stdout.splitlines()]


@pytest.mark.parametrize("wires", [3, 4])
@pytest.mark.parametrize("panel", [WINSTAR, UC8151])
@pytest.mark.sweep(1)
def test_sigrok_reads_the_same_bytes_from_the_waveforms(epdctl, panel, wires):
    sim = Sim(epdctl, panel, "--wires", wires)
    for name in "trace", "trace.vcd":
        sim("show", sim.picture(), "--trace", name, faults="sda-unwired,refresh-ms=900", clean=True)
    words = [byte | (0x100 if index else 0)
             for command in commands_in("trace") for index, byte in enumerate(command)]
    if wires == 3:
        assert decode_with_sigrok("trace.vcd", "SDA", ":wordsize=9") == words
    else:
        assert decode_with_sigrok("trace.vcd", "SDA", "") == [word & 0xFF for word in words]
        assert decode_with_sigrok("trace.vcd", "DC", "") == [0xFF * (word >> 8) for word in words]


def test_sigrok_sees_the_chips_answer(epdctl):
    Sim(epdctl)("run", "-", "--trace", "trace.vcd", input="cmd 1a 19 80\nread 1b 2")
    assert decode_with_sigrok("trace.vcd", "SDA", "") == list(bytes.fromhex("12 1a1980 1b1980 1001"))


def test_the_shell_keeps_the_panel_awake_and_a_pipe_stops_at_a_mistake(epdctl):
    sim = Sim(epdctl)
    result = sim("shell", input="cmd 1a 19 80\r\n\nread 1b 2\nexpect 19 80\noops\nread 2f 1\n", code=2)
    assert [read["bytes"] for read in result["reads"]] == ["1980"]
    assert "stdin:5" in result["error"]["message"]


def test_a_reset_in_the_shell_lets_a_refresh_end(epdctl):
    assert Sim(epdctl)("shell", input="cmd 22 f7\ncmd 20\nreset\n")["simulation"]["refreshes"] == 1


def test_the_shell_has_help_completion_and_history(epdctl):
    sim = Sim(epdctl)
    first = Terminal(sim, "shell").prompt()
    first.type("help\n").expect("wait low|high|idle").prompt()
    first.type("help stat\t\n").expect("hv-not-ready").prompt()
    first.type("oops\n").expect("not a known step").prompt()
    first.type("rea\tuser\t2\n").expect("2e user-id: 00 00").prompt()
    assert first.type("\x04").finish() == 0
    second = Terminal(sim, "shell").prompt().type("\x10\n").expect("2e user-id: 00 00")
    assert second.prompt().type("quit\n").finish() == 0


def test_a_signal_at_the_prompt_powers_down(epdctl):
    sim = Sim(epdctl, UC8151)
    terminal = Terminal(sim, "shell").prompt().type("do power-on\n")
    terminal.expect("(high voltage on)> ").process.send_signal(signal.SIGINT)
    assert terminal.finish() == 130
    assert_at_rest(sim.report())


def test_reset_wakes_a_chip_that_fell_asleep_with_its_booster_on(epdctl):
    lines = "cmd 22 c0\ncmd 20\nwait idle\ncmd 10 01\nreset\nread status\n"
    result = Sim(epdctl)("shell", input=lines, clean=False)
    assert [read["bytes"] for read in result["reads"]] == ["01"]
