"""Cuts each kind of burn at each of its steps. VPP must end up off, and the log must tell the truth."""
import json
import shutil
import signal
from pathlib import Path

import pytest

from sim import IL3895, UC8151, WINSTAR, Sim, assert_at_rest, commands_in
from test_burns import SWITCHED_VPP, add_hot_waveform, otp, vpp_is_high
from test_host import failing_writes, sweep, workplace  # noqa: F401 (fixtures)

pytestmark = pytest.mark.slow

# The panel, the command, and the opcodes that burn.
BURNS = {
    "vcom": (WINSTAR, ("vcom", "program", "-1.5"), b"\x36\x2a"),
    "user-id": (WINSTAR, ("otp", "user-id", "--text", "A1"), b"\x36"),
    "waveforms": (WINSTAR, ("otp", "program", "image", "--waveforms"), b"\x30"),
    "unverified": (IL3895, ("vcom", "program", "-1.5", "--unverified"), b"\x36\x2a"),
    "ultrachip": (UC8151, ("otp", "program", "image"), b"\xa1"),
}


class Burn:
    def __init__(self, epdctl, kind):
        panel, command, self.opcodes = BURNS[kind]
        self.sim, self.args = Sim(epdctl, panel), [*command, *SWITCHED_VPP, "--log", "log"]
        self.success = "unverified" if kind == "unverified" else "burnt"
        self.sim("sleep")
        if kind == "waveforms":
            add_hot_waveform(self.sim)
        elif kind == "ultrachip":
            Path("image").write_bytes(otp(self.sim)[:0xF00] + bytes(0x100))

    def run(self, fault=None):
        """On the same new panel each time. Returns the exit code and the simulator's report."""
        if not Path("new").exists():
            shutil.copytree("desk", "new")
        shutil.rmtree("desk")
        shutil.copytree("new", "desk")
        for name in "log", "trace":
            Path(name).unlink(missing_ok=True)
        done = self.sim.text(*self.args, "--trace", "trace", *(["--sim-fault", fault] if fault else []), code=None)
        return done.returncode, self.sim.report()

    def logged_outcome(self, burns):
        """Of the log's one record, which must fit the number of burn commands that reached the chip."""
        outcome, = [json.loads(line)["outcome"] for line in Path("log").read_text().splitlines()] or [None]
        whole = len(self.opcodes)
        assert burns in {None: [0], "not-burnt": [0], "unknown": range(whole + 1), self.success: [whole]}[outcome]
        return outcome

    def steps_sent(self):
        """Those of the burn itself and the start of its read-back; none of them was repeated."""
        opcodes = [command[0] for command in commands_in("trace")]
        assert all(opcodes.count(opcode) <= 1 for opcode in self.opcodes)
        lines = Path("trace").read_text().partition("# burn\n")[2].partition("# power down")[0].splitlines()
        return min(len(lines), 60)


def explore(last, attempt):
    """Tries moments from 1 to `last`, until each change in what `attempt` returns is pinned down."""
    seen = {}

    def between(low, high):
        for moment in sorted({low, high} - seen.keys()):
            seen[moment] = attempt(moment)
        if seen[low] != seen[high] and high - low > 1:
            between(low, (low + high) // 2)
            between((low + high) // 2, high)

    for eighth in range(8):
        between(max(1, last * eighth // 8), last * (eighth + 1) // 8)
    return {outcome for outcome, *_ in seen.values()}


@pytest.fixture(params=BURNS)
def burn(request, workplace):
    return Burn(workplace, request.param)


@pytest.mark.parametrize("fault", ["fail-transfer", "glitch-transfer"], ids=["unplugged", "back-at-once"])
def test_the_adapter_is_lost(burn, fault):
    def attempt(transfer):
        code, report = burn.run(f"{fault}={transfer}")
        outcome = burn.logged_outcome(report["burns"])
        assert outcome and (code == 3 or (code, outcome) == (0, burn.success))
        if fault == "glitch-transfer":
            assert_at_rest(report)
            assert report["violations"] == []
        return outcome, burn.steps_sent()

    assert {"not-burnt", "unknown"} <= explore(burn.run()[1]["transfers"], attempt)


def test_a_signal_comes(burn):
    def attempt(moment):
        name = ["INT", "TERM", "HUP"][moment % 3]
        code, report = burn.run(f"signal={name}@{moment}")
        assert code == 128 + signal.Signals["SIG" + name] and report["violations"] == []
        assert_at_rest(report)
        return burn.logged_outcome(report["burns"]), burn.steps_sent()

    assert explore(burn.run()[1]["elapsed_us"] // 1000 - 1, attempt) == {"not-burnt", burn.success}


def test_the_process_is_killed(burn):
    def attempt(moment):
        code, report = burn.run(f"signal=KILL@{moment}")
        assert code == -signal.SIGKILL
        burn.sim("sleep", clean=False)
        burn.sim.text("report", "log", code=None)
        assert not vpp_is_high(8) and not list(Path().glob("desk/*.vpp"))
        return burn.logged_outcome(report["burns"]), report["burns"], report["vpp_on"]

    assert explore(burn.run()[1]["elapsed_us"] // 1000 - 1, attempt) == {None, "unknown"}


@pytest.mark.parametrize("onward", [False, True], ids=["once", "for-good"])
def test_the_disk_is_full(burn, failing_writes, onward):
    outcomes = set()
    for code, result in sweep(burn.sim, burn.args, failing_writes, onward):
        assert code in (0, 2)
        if "simulation" in result:
            assert_at_rest(result["simulation"])
            burn.sim.text("report", "log", code=None)
            outcomes.add(burn.logged_outcome(result["simulation"]["burns"]))
    assert burn.success in outcomes and outcomes & {None, "not-burnt"}
