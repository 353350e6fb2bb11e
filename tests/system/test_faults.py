"""Every way out leaves the panel at rest, and no failure passes for success."""
import json
import os
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from sim import BURN, IL0376F, PANELS, UC8151, WINSTAR, Sim, assert_at_rest, commands_in


@pytest.mark.parametrize("fault", ["busy-high", "busy-low", "busy-inverted", "busy-hangs", "no-panel",
                                   "sda-high", "sda-low"])
@pytest.mark.parametrize("panel", PANELS)
@pytest.mark.sweep(14)
def test_a_panel_that_does_not_answer_is_exit_4(epdctl, panel, fault):
    result = Sim(epdctl, panel)("clear", faults=fault, code=4)
    assert "BUSY (D5)" in result["error"]["message"]
    assert not result["simulation"]["high_voltage_on"] and result["simulation"]["reset_high"]
    assert not any("reset" in violation for violation in result["violations"]) or fault == "busy-hangs"


@pytest.mark.parametrize("panel, chip", [(WINSTAR, "uc8151"), (WINSTAR, "il0376f"),
                                         (UC8151, "ssd1680"), (IL0376F, "ssd1680")])
def test_the_wrong_family_is_exit_4_and_burns_nothing(epdctl, panel, chip):
    report = Sim(epdctl, panel)("clear", faults=f"chip={chip}", code=4)["simulation"]
    assert (report["high_voltage_on"], report["burns"]) == (False, 0)


@pytest.mark.parametrize("panel", ["pimoroni-impression-4in0", "waveshare-4in01f", "waveshare-2in13g",
                                   pytest.param("pimoroni-spectra-13in3", marks=pytest.mark.slow)])
def test_a_colour_chip_goes_to_sleep_whether_or_not_busy_returns_after_power_off(epdctl, panel):
    sim = Sim(epdctl, panel)
    usual, resting = (sim("clear", *options, faults=f"refresh-ms=9000,{fault}", clean=True)["simulation"]
                      for fault, options in [("", []), ("busy-rests-low", ["--timeout", 10, "--trace", "trace"])])
    assert resting["elapsed_us"] - usual["elapsed_us"] < 600_000
    sim("run", "trace", faults="refresh-ms=9000,busy-rests-low", clean=True)


def test_a_power_off_in_mid_refresh_does_not_shorten_the_wait_for_it(epdctl):
    result = Sim(epdctl, "waveshare-2in13g")("run", "-", input="do init\ndo power-on\ncmd 12 00\ncmd 02 00\nwait idle",
                                             faults="busy-rests-low,refresh-ms=9000")
    assert result["simulation"]["elapsed_us"] > 9_000_000 and result["simulation"]["asleep"]


@pytest.mark.parametrize("command, script", [(["clear"], ""), (["run", "-"], "do init\ncmd 02\nwait idle")])
def test_a_timeout_bounds_the_waits_on_the_way_out(epdctl, command, script):
    result = Sim(epdctl, UC8151)(*command, "--timeout", 2, input=script, faults="busy-rests-low,refresh-ms=900",
                                 code=4, clean=True)
    assert result["simulation"]["elapsed_us"] < 3_500_000


def test_a_short_timeout_never_cuts_a_waveform(epdctl):
    sim = Sim(epdctl)
    sim("show", sim.picture(), "--timeout", "0.5", code=4)
    assert sim.shows(sim.picture())


@pytest.mark.parametrize("name", ["INT", "TERM", "HUP"])
@pytest.mark.parametrize("panel", PANELS)
def test_a_signal_lets_the_waveform_end_then_powers_down(epdctl, panel, name):
    sim, code = Sim(epdctl, panel), 128 + signal.Signals["SIG" + name]
    result = sim("show", sim.picture(), faults=f"signal={name}@900", code=code, clean=True)
    assert result["error"]["code"] == code and sim.shows(sim.picture())


@pytest.mark.parametrize("panel", [WINSTAR, UC8151, IL0376F])
@pytest.mark.slow
def test_a_signal_at_any_early_moment_leaves_the_panel_at_rest(epdctl, panel):
    sim = Sim(epdctl, panel)
    sim("sleep")
    for moment in [*range(1, 45, 2), 60, 100, 150]:
        sim("clear", faults=f"signal=TERM@{moment}", code=143, clean=True)


def test_a_signal_lets_a_burn_end_and_be_verified(epdctl):
    outcomes = set()
    duration_ms = Sim(epdctl)("vcom", "program", "-1.5", *BURN)["simulation"]["elapsed_us"] // 1000
    for moment in range(5, duration_ms, duration_ms // 20):
        sim = Sim(epdctl, folder=str(moment))
        result = sim("vcom", "program", "-1.5", *BURN, faults=f"signal=INT@{moment}", code=130, clean=True)
        assert result["outcome"] == {0: "not-burnt", 2: "burnt"}[result["simulation"]["burns"]]
        outcomes.add(result["outcome"])
    assert len(outcomes) == 2


def test_a_signal_from_outside_works_the_same(epdctl):
    sim = Sim(epdctl)
    names = [sim.picture(1), sim.picture(2)]
    with subprocess.Popen([epdctl.path, *sim.args, "--sim-fault", "realtime,refresh-ms=800", "show",
                           *names, "--interval", "600"], env=epdctl.env, stdout=subprocess.PIPE) as process:
        assert b"simulated" in process.stdout.readline()
        process.terminate()
    assert process.returncode == 143 and sim.shows(names[0])
    assert_at_rest(sim.report())


def test_a_closed_stdout_stops_a_slideshow_at_rest(epdctl):
    sim = Sim(epdctl, UC8151)
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([epdctl.path, *sim.args, "show", sim.picture(1), sim.picture(2)],
                          env=epdctl.env, stdout=writer, stderr=writer, check=False)
    os.close(writer)
    assert done.returncode == 128 + signal.SIGPIPE and sim.shows(sim.picture(1))
    assert_at_rest(sim.report())


@pytest.mark.parametrize("fault", ["kill-after=30", "kill-after=2500", "signal=KILL@900"])
@pytest.mark.parametrize("panel", PANELS)
@pytest.mark.sweep(5)
def test_the_run_after_a_kill_recovers_by_itself(epdctl, panel, fault):
    sim = Sim(epdctl, panel)
    mode = "full" if panel == IL0376F else "partial"
    sim("clear")
    sim.text("show", sim.picture(1), "--sim-fault", fault, code=-signal.SIGKILL)
    result = sim("show", sim.picture(2), "--mode", mode)
    assert sim.shows(sim.picture(2))
    assert result["mode"] == "full" or fault == "kill-after=30"


def test_the_run_after_a_kill_turns_the_booster_off_before_it_resets(epdctl):
    sim = Sim(epdctl, UC8151)
    sim.text("clear", "--sim-fault", "signal=KILL@900", code=-signal.SIGKILL)
    sim("sleep", "--trace", "trace")
    assert Path("trace").read_text().index("cmd 02") < Path("trace").read_text().index("rst low")


def sweep(epdctl, panel, kind, args, faults="refresh-ms=3"):
    """Fails each USB transfer in turn, on a copy of one sleeping panel. Long waits are sampled."""
    Sim(epdctl, panel, folder="new")("sleep")

    def run(*more):
        shutil.rmtree("desk", ignore_errors=True)
        shutil.copytree("new", "desk")
        done = Sim(epdctl, panel).text("--json", *args, "--trace", "trace", "--sim-fault",
                                       ",".join([faults, *more]), code=None)
        return done.returncode, json.loads(done.stdout)

    def between(low, high):
        """Two failures that leave the same traffic fell into one wait, as did all between them."""
        for transfer in {low, high} - sent.keys():
            code, result = run(f"{kind}={transfer}")
            sent[transfer] = code, result["simulation"]["spi_transfers"], commands_in("trace")
            yield code, result
        if high - low > 8 and sent[low] == sent[high] or high - low < 2:
            return
        yield from between(low, (low + high) // 2)
        yield from between((low + high) // 2, high)

    sent, last = {}, run()[1]["simulation"]["transfers"]
    for first in range(1, last, 32):
        yield from between(first, min(first + 32, last))


@pytest.mark.parametrize("kind", ["fail-transfer", "glitch-transfer"])
@pytest.mark.parametrize("panel", [WINSTAR, UC8151])
@pytest.mark.slow
def test_a_failure_at_any_transfer_of_show(epdctl, panel, kind):
    sim, failures = Sim(epdctl, panel), 0
    for code, result in sweep(epdctl, panel, kind, ["show", sim.picture()]):
        assert code == 3 or (code == 0 and sim.shows(sim.picture()))
        failures += code == 3
        if kind == "glitch-transfer":
            assert_at_rest(result["simulation"])
            assert result["violations"] == []
    assert failures > 15
