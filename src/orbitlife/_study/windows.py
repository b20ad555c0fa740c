"""The stretch of an object's life over which its runs are scored, and the verification orbit in it."""

from dataclasses import dataclass

import numpy as np

from orbitlife._arrays import Records
from orbitlife._config.study import Group
from orbitlife._constants import MU_M3_S2
from orbitlife._errors import InputError
from orbitlife._propagation.sgp4_orbit import sgp4_states
from orbitlife._study.history import History
from orbitlife._study.pairs import REENTERED_BELOW_KM, reentry_mjd
from orbitlife._time import format_date, to_mjd

# The window opens at the last set before its nominal start, and SGP4 bridges from the nearest set to its end.
OLDEST_START_DAYS = 10.0
REACH_DAYS = 5.0

_ORBITS = 10
_SAMPLES = 24 * _ORBITS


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


def averaging_days(sets: Records) -> float:
    return _ORBITS / float(sets["mean_motion_rev_day"][0])


def verification_sma_m(sets: Records, centre_mjd: float) -> float:
    """The osculating semi-major axis, averaged over the ten orbits about a time."""
    mjd = centre_mjd + np.linspace(-0.5, 0.5, _SAMPLES) * averaging_days(sets)
    states_m = sgp4_states(sets, mjd, REACH_DAYS + averaging_days(sets))
    if np.isnan(states_m).any():
        raise InputError(f"SGP4 gives no verification orbit on {format_date(centre_mjd)}")
    sma_m = 1 / (2 / np.linalg.norm(states_m[:, :3], axis=1) - (states_m[:, 3:] ** 2).sum(axis=1) / MU_M3_S2)
    # J2 swings the axis by 9 km. Without the taper, a period off by a thousandth would leave 9 m of that.
    return float(np.average(sma_m, weights=np.hanning(_SAMPLES)))
