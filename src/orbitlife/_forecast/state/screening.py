"""Sets whose dates cannot be right."""

import numpy as np

from orbitlife._arrays import Records
from orbitlife._time import now_mjd, to_mjd

_LONE_FUTURE_SET_DAYS, _FAR_AHEAD_DAYS = 30.0, 300.0
# About 1 km.
_CLEAR_RISE_REV_DAY = 0.003


def plausible_end_mjd(sets: Records) -> float:
    """The last epoch, short of any that leaps into the future, or far ahead with no decay to show for it."""
    mjd, motion = to_mjd(sets["epoch"]), sets["mean_motion_rev_day"]
    leaps = np.flatnonzero((np.diff(mjd) > _LONE_FUTURE_SET_DAYS) & (mjd[1:] > now_mjd() + 3))
    if len(leaps):
        return float(mjd[leaps[0]])
    if len(sets) > 5 and mjd[-1] - mjd[-2] > _FAR_AHEAD_DAYS:
        first = min(int(np.searchsorted(mjd, mjd[-2] - 90)), len(sets) - 5)
        expected = (motion[-2] - motion[first]) / (mjd[-2] - mjd[first]) * (mjd[-1] - mjd[-2])
        if expected > _CLEAR_RISE_REV_DAY and motion[-1] - motion[-2] < 0.03 * expected:
            return float(mjd[-2])
    return float(mjd[-1])
