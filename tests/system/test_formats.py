"""Files that users stored with each released format still open. Never regenerate tests/formats."""
import shutil
from pathlib import Path

import pytest

from sim import Sim, noise, save


@pytest.fixture
def sim(epdctl):
    """Each release's folder holds only the formats that it added."""
    for release in (Path(__file__).parents[1] / "formats").iterdir():
        shutil.copytree(release, ".", dirs_exist_ok=True)
    return Sim(epdctl, "tiny.panel", folder="bench")


def test_descriptor_saved_frame_and_simulator_state(sim):
    assert sim("clear", "--mode", "partial")["mode"] == "partial"
    assert sim("clear", "black", "--mode", "fast")["mode"] == "fast" and (sim.glass() == 0).all()


def test_script_waveform_and_calibration(sim):
    assert sim("run", "steps.script")["reads"][0]["bytes"] == "1980"
    assert sim("lut", "show", "wave.lut")["frames"] == 144
    assert sim("vcom", "get", "--serial", "A1")["volts"] == -1.35


def test_tags_attempts_and_a_refusal(sim):
    result = sim("report", "traced.jsonl", "--simulated", "--tag", "lot=2611")
    assert (result["failed_serials"], result["refused"], result["damaged_lines"]) == (["S001"], 1, [])
    assert "attempts" in sim.error("test", "--limits", "traced.limits", "--log", "traced.jsonl", "--serial", "S001", code=6)


@pytest.mark.parametrize("log", ["units.jsonl", "units.csv"])
def test_limits_and_logs(sim, log):
    before = Path(log).read_text()
    assert sim("test", "--limits", "unit.limits", "--log", log)["verdict"] == "pass"
    assert Path(log).read_text().removeprefix(before).count("\n") == 1


def test_settings(sim):
    assert sim("--config", "settings", "show", save(noise((8, 8)), "a.png"))["rotation"] == 180


def test_the_claim_of_a_killed_burn(sim):
    assert [burn["serial"] for burn in sim("report", "killed.jsonl", "--simulated")["unknown_burns"]] == ["K1"]


def test_the_vpp_mark_of_a_killed_run(sim):
    assert "C0" in sim("sleep", "-d", "sim:killed-bench")["warnings"][0]
