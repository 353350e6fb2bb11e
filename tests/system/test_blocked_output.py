"""No write holds up a power-down."""
import fcntl
import json
import os
import subprocess
import time
from pathlib import Path

import pytest

from sim import UC8151, Sim, Terminal, assert_at_rest


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def full_pipe():
    reader, writer = os.pipe()
    os.write(writer, b"\n" * fcntl.fcntl(writer, fcntl.F_SETPIPE_SZ, 4096))
    return reader, writer


def drain(reader, process):
    with os.fdopen(reader) as stream:
        return stream.read(), process.wait()


def has_saved_a_frame():
    """That happens only after the power-down."""
    path = Path("desk/last-frame.json")
    return path.exists() and "width" in json.loads(path.read_text())


def test_ctrl_s_during_a_refresh(epdctl):
    sim = Sim(epdctl, UC8151, "--sim-fault", "realtime,refresh-ms=1200")
    terminal = Terminal(sim, "clear").expect("refreshing")
    terminal.type("\x13")
    wait_until(has_saved_a_frame)
    assert terminal.process.poll() is None
    assert terminal.type("\x11").expect("Showed white").finish() == 0
    assert_at_rest(sim.report())


def test_a_warning_that_nobody_reads(epdctl):
    sim = Sim(epdctl, UC8151, "--sim-fault", "refresh-ms=10")
    reader, writer = full_pipe()
    process = subprocess.Popen([epdctl.path, *sim.args, "clear"], env=epdctl.env, stdout=writer, stderr=writer)
    os.close(writer)
    wait_until(has_saved_a_frame)
    said, code = drain(reader, process)
    assert code == 0 and "far shorter than the usual" in said and "Showed" in said


def test_a_trace_into_a_pipe_that_nobody_has_opened(epdctl):
    os.mkfifo("trace")
    process = subprocess.Popen([epdctl.path, *Sim(epdctl, UC8151).args, "-q", "clear", "--trace", "trace"], env=epdctl.env)
    wait_until(has_saved_a_frame)
    said, code = drain(os.open("trace", os.O_RDONLY), process)
    assert code == 0 and "# power down" in said


@pytest.mark.slow
def test_the_shell_does_not_wait_for_its_reader_with_the_high_voltage_on(epdctl):
    sim = Sim(epdctl, UC8151)
    Path("steps").write_text("do power-on\nread status 1\ncmd 02\n")
    reader, writer = full_pipe()
    with open("steps") as steps:
        process = subprocess.Popen([epdctl.path, *sim.args, "shell"], env=epdctl.env, stdin=steps, stdout=writer, stderr=writer)
    os.close(writer)
    time.sleep(6)
    said, code = drain(reader, process)
    assert code == 6 and "71 status" in said and "output was blocked" in said
    assert_at_rest(sim.report())
