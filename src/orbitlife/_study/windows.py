"""The stretch of an object's life over which its runs are scored."""

from dataclasses import dataclass

import numpy as np

from orbitlife._arrays import Records
from orbitlife._config.study import Group
from orbitlife._errors import InputError
from orbitlife._study.history import History
from orbitlife._study.pairs import REENTERED_BELOW_KM, reentry_mjd
from orbitlife._time import format_date, to_mjd

# The window opens at the last set before its nominal start, and SGP4 bridges from the nearest set to its end.
OLDEST_START_DAYS = 10.0
REACH_DAYS = 5.0


@dataclass(frozen=True)
class Window:
    """`start_mjd` is the epoch of the set that runs start from. Later sets serve only to verify."""

    kind: str
    start_mjd: float
    end_mjd: float


def scored_window(history: History, group: Group, days: float) -> Window:
    """Return the window, or raise an InputError with the reason if the history does not cover it."""
    epochs = to_mjd(history.sets["epoch"])
    if group.kind == "in_orbit":
        end_mjd = float(to_mjd(np.datetime64(group.start))) + days
    elif np.isnan(end_mjd := reentry_mjd(history.sets)):
        raise InputError(
            f"its sets end on {format_date(epochs[-1])} above {REENTERED_BELOW_KM:g} km: no re-entry"
        )
    before = epochs[epochs <= end_mjd - days]
    if not len(before) or before[-1] < end_mjd - days - OLDEST_START_DAYS:
        opening = format_date(end_mjd - days)
        raise InputError(f"no set in the {OLDEST_START_DAYS:g} days before its window opens on {opening}")
    if np.abs(epochs - end_mjd).min() > REACH_DAYS:
        raise InputError(f"no set within {REACH_DAYS:g} days of its window's end on {format_date(end_mjd)}")
    history.weather.require(before[-1], end_mjd)
    return Window(group.kind, float(before[-1]), end_mjd)


def sets_of(window: Window, sets: Records) -> Records:
    """The starting set, and those of the verification orbit."""
    epochs = to_mjd(sets["epoch"])
    return sets[(epochs >= window.start_mjd) & (epochs <= window.end_mjd + REACH_DAYS)]
