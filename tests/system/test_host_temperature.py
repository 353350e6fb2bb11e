"""Panels that must be told their temperature. The bytes and ranges are those of Pervasive Displays' drivers."""
import pytest

from sim import Sim, commands_in

FILM_C, FILM_H, FILM_J = "pervasive-e2266cs0c1", "pervasive-e2213hs09", "pervasive-e2154js0c"
K_ULTRACHIP, K_SOLOMON = "pervasive-e2290ks0f1", "pervasive-e2152ks0j1"


def told(trace="trace"):
    return [command.hex() for command in commands_in(trace) if command[0] in (0xe5, 0x1a)]


@pytest.mark.parametrize("panel, options, sent, warnings", [
    (FILM_C, [], "e519", ["25 C is assumed"]), (K_SOLOMON, [], "1a19", ["25 C is assumed"]),
    (FILM_C, ["--temp", 44.6], "e52d", []), (FILM_J, ["--temp", 45], "e52d", ["rated 0 to 40 C"]),
    (FILM_H, ["--temp", -20], "e5ec", []), (FILM_C, ["--temp", -20], "e5ec", ["rated 0 to 50 C"]),
    (K_SOLOMON, ["--temp", -15], "1af1", []), (K_ULTRACHIP, ["--temp", 89], "e53f", ["told 63 C", "rated -15 to 60 C"])])
def test_the_panel_is_told_once_and_the_film_has_a_range(epdctl, panel, options, sent, warnings):
    result = Sim(epdctl, panel)("clear", *options, "--trace", "trace")
    assert told() == [sent] and len(result["warnings"]) == len(warnings)
    assert all(words in warning for words, warning in zip(warnings, result["warnings"]))


@pytest.mark.parametrize("panel, partial, cold", [(K_ULTRACHIP, "e546", "e5fb"), (K_SOLOMON, "1a06", "1afb")])
def test_a_partial_refresh_keeps_its_bit_and_gives_way_in_the_cold(epdctl, panel, partial, cold):
    sim = Sim(epdctl, panel)
    sim("clear")
    for celsius, mode, sent in (6, "partial", partial), (-5, "full", cold):
        assert sim("pattern", "checker", "--mode", "partial", "--temp", celsius, "--trace", "trace")["mode"] == mode
        assert told() == [sent]
