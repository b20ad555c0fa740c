"""Sets whose dates cannot be right."""

import numpy as np

from orbitlife._arrays import Records
from orbitlife._time import now_mjd, to_mjd

_LONE_FUTURE_SET_DAYS, _FAR_AHEAD_DAYS = 30.0, 300.0
# Operators publish sets a few days ahead.
_PUBLISHED_AHEAD_DAYS = 3.0
# The decay is measured over this many days and sets before the leap.
_TREND_DAYS, _TREND_SETS = 90.0, 5
# About 1 km, and a share of the expected decay that the weakest Sun still gives.
_CLEAR_RISE_REV_DAY, _LEAST_SHARE = 0.003, 0.03


def plausible_end_mjd(sets: Records) -> float:
    """The last epoch, short of any that leaps into the future, or far ahead with no decay to show for it."""
    mjd, motion = to_mjd(sets["epoch"]), sets["mean_motion_rev_day"]
    leaps = np.flatnonzero(
        (np.diff(mjd) > _LONE_FUTURE_SET_DAYS) & (mjd[1:] > now_mjd() + _PUBLISHED_AHEAD_DAYS)
    )
    if len(leaps):
        return float(mjd[leaps[0]])
    if len(sets) > _TREND_SETS and mjd[-1] - mjd[-2] > _FAR_AHEAD_DAYS:
        first = min(int(np.searchsorted(mjd, mjd[-2] - _TREND_DAYS)), len(sets) - _TREND_SETS)
        expected = (motion[-2] - motion[first]) / (mjd[-2] - mjd[first]) * (mjd[-1] - mjd[-2])
        if expected > _CLEAR_RISE_REV_DAY and motion[-1] - motion[-2] < _LEAST_SHARE * expected:
            return float(mjd[-2])
    return float(mjd[-1])
