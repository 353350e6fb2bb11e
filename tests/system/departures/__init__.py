"""Where a descriptor departs from a recording of recordings.py, and why.

Each module has a list DEPARTURES of rows (panels, modes, part, key, driver, ours, reason). Panels
and modes are words, with the wildcards of file names. The parts are:

    register   `key` has the value `ours` at our refresh, and `driver` at theirs; None is "not set"
    power down the same for a command after the refresh
    plane      the RAM `key` gets other bytes; `driver` and `ours` say what
    replay     the recording shows its picture only with the text `driver` replaced by `ours`
    glass      the replay shows what the function `driver` of wrong_pictures.py makes of the pictures
    violation  the replay, once mended, has violations or an error with the words `key`
    no mode    the descriptor does not offer this mode

A row must be true of every recording that it names, so none outlives its cause.
"""
from fnmatch import fnmatch
from typing import Callable, NamedTuple, Optional, Union

from . import colour, first_pictures, pairs, solomon, ultrachip, violations


class Departure(NamedTuple):
    panels: str
    modes: str
    part: str
    key: Optional[str]
    driver: Union[str, Callable, None]
    ours: Optional[str]
    reason: str


DEPARTURES = [Departure(*row) for module in (first_pictures, solomon, ultrachip, colour, pairs, violations)
              for row in module.DEPARTURES]


def departures_of(panel, mode, part):
    def names(words, name):
        return any(fnmatch(name, word) for word in words.split())

    return [each for each in DEPARTURES if each.part == part and names(each.panels, panel) and names(each.modes, mode)]


def expected(panel, mode, part, recorded):
    """The recorded values of that part, as ours must be."""
    values = dict(recorded)
    for departure in departures_of(panel, mode, part):
        assert values.pop(departure.key, None) == departure.driver != departure.ours, departure
        if departure.ours is not None:
            values[departure.key] = departure.ours
    return values


def expected_facts(panel, facts):
    """The same for what traffic.describe makes of a full refresh."""
    parts = {"registers": "register", "planes": "plane", "power down": "power down"}
    return facts | {key: expected(panel, "full", part, facts[key]) for key, part in parts.items()}
