"""Endurance tests: patterns in turn, --count, and the log of refreshes with its report."""
import numpy as np
import pytest
from sim import BLACK, RED, WHITE, Sim


@pytest.fixture
def sim(epdctl):
    return Sim(epdctl)


@pytest.mark.parametrize("name, half", [("hhalves", np.s_[:125]), ("vhalves", np.s_[:, :61])])
def test_a_half_is_black(sim, name, half):
    expected = np.full((250, 122, 3), WHITE)
    expected[half] = BLACK
    assert sim("pattern", name) and np.array_equal(sim.glass(), expected)


def test_patterns_and_inks_take_turns(epdctl, sim):
    assert "no ink" in sim.error("pattern", "checker", "red", code=2) and sim.is_untouched()
    assert "vhalves, or an ink" in sim.error("pattern", "black", "plaid", code=2)
    sim = Sim(epdctl, "waveshare-2in9b-v4")
    assert sim("pattern", "checker", "red")["frames_shown"] == 2 and (sim.glass() == RED).all()


@pytest.mark.parametrize("loop", [[], ["--loop"]])
def test_a_count_is_of_refreshes_and_no_pause_follows_the_last(sim, loop):
    result = sim("pattern", "black", "white", *loop, "--count", 5, "--interval", 150)
    assert [picture["name"] for picture in result["pictures"]] == ["black", "white"] * 2 + ["black"]
    assert 4 * 150 < result["simulation"]["elapsed_ms"] / 1000 < 5 * 150
    first, second = sim.picture(1), sim.picture(2)
    result = sim("show", first, first, second, first, *loop, "--count", 2, "--if-changed")
    assert (result["frames_shown"], result["frames_skipped"]) == (2, 1) and sim.shows(second)
