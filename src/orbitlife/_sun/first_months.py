"""The first months of each future: the record, replayed from a past day that resembled the present.

A regression over the same record shifts each replay by how the last days, months and years differed.
"""

import numpy as np
from numpy.typing import NDArray

from orbitlife._arrays import Floats, Integers
from orbitlife._environment.climatology import hats
from orbitlife._sun.activity import window_means

REPLAYED_DAYS = 550

# Days before the start: the edges of the windows whose means describe it.
_WINDOWS = np.array([0, 1, 3, 6, 9, 12, 15, 18, 21, 24, 27, 54, 108, 216, 365, 730, 1460])
_LEADS = np.array(
    [*range(0, 30, 2), 33, 38, 44, 50, 56, 64, 75, 90, 110, 140, 180, 240, 320, 420, REPLAYED_DAYS]
)
# The figures below were set by replaying the flux record.
_PHASE_WINDOWS = np.array([0, 300, 730, 1460, 2190])  # the rise and fall over these days tell the phase
_PHASE_WEIGHTS = [2.0, 1.0, 1.0, 0.5]
_DROPPED_LEVEL = 0.6  # of the windows' common level, which differs between cycles
_ANALOGUE_SHARE = 0.12  # of the record's days serve as analogues
_RIDGE = 1e-3
_MOST_DAILY_RISE = 0.35  # of activity; a greater one is a flare's, and says nothing of the days to come


class FirstMonths:
    """`quantiles` pick the analogues of day `anchor` of the recorded `activity` and `heating`.

    Only the shifts see later days, so each replay goes on from day to day until the anchor moves.
    """

    def __init__(self, activity: Floats, heating: Floats, anchor: int, quantiles: Floats) -> None:
        self._recorded = np.stack([activity, heating])
        self._predictors = _despiked(activity), heating
        self._slopes = [_regression_slopes(series[:anchor]) for series in self._predictors]
        self._anchor, self._analogues = anchor, _analogue_days(activity[:anchor], quantiles)

    def mean_activity(self, first_day: int, end_day: int) -> Floats:
        """Return each replay's mean over some days after the anchor, as it was known then."""
        recorded = window_means(
            self._recorded[0], self._analogues + end_day, np.array([0, end_day - first_day])
        )
        shares = hats(np.arange(first_day, end_day), _LEADS).mean(axis=0)
        return recorded[:, 0] + self._shifts(0, self._anchor, self._analogues) @ shares

    def replays(self, chosen: Integers) -> NDArray[np.float32]:
        """Return the activity and the heating of some replays, on the days after the record."""
        now = self._recorded.shape[1]
        starts, lead = self._analogues[chosen] + now - self._anchor, np.arange(REPLAYED_DAYS)
        shifts = np.stack([self._shifts(row, now, starts) for row in range(2)])
        return (self._recorded[:, starts[:, None] + lead] + shifts @ hats(lead, _LEADS).T).astype(np.float32)

    def _shifts(self, row: int, now: int, analogues: Integers) -> Floats:
        """Return, for each analogue and lead, how much higher a series should run from `now`."""
        states = _states(self._predictors[row], np.append(now, analogues), _WINDOWS)
        return (states[0] - states[1:]) @ self._slopes[row]


def _despiked(activity: Floats) -> Floats:
    earlier = np.minimum(np.roll(activity, 1), np.roll(activity, 2))
    return np.minimum(activity, np.where(np.arange(len(activity)) < 2, activity, earlier + _MOST_DAILY_RISE))


def _states(series: Floats, days: Integers, edges: Integers) -> Floats:
    """Return the means of the windows before each day. The first value stands for days before the record."""
    return window_means(np.pad(series, (edges[-1], 0), mode="edge"), days + edges[-1], edges)


def _analogue_days(activity: Floats, quantiles: Floats) -> Integers:
    days = np.arange(_PHASE_WINDOWS[-2], len(activity) - REPLAYED_DAYS)
    states = _states(activity, np.append(days, len(activity)), _PHASE_WINDOWS)
    states -= _DROPPED_LEVEL * states.mean(axis=1, keepdims=True)
    distance = (states[:-1] - states[-1]) ** 2 @ _PHASE_WEIGHTS
    distance -= distance.min()
    weight = np.exp(-2 * distance / (np.quantile(distance, _ANALOGUE_SHARE) + 1e-9))
    return days[np.minimum(np.searchsorted(np.cumsum(weight) / weight.sum(), quantiles), len(days) - 1)]


def _regression_slopes(series: Floats) -> Floats:
    """Return how the series at each lead depends on the means of the windows before."""
    # Later leads are fitted to the mean of more days.
    half = np.where(_LEADS < 60, _LEADS // 20, _LEADS // 8)
    days = np.arange(365, len(series) - _LEADS[-1] - half[-1] - 1, 2)
    states = _states(series, days, _WINDOWS)
    states -= states.mean(axis=0)
    total = np.append(0.0, np.cumsum(series))
    later = (total[days[:, None] + _LEADS + half + 1] - total[days[:, None] + _LEADS - half]) / (2 * half + 1)
    normal = states.T @ states
    ridge = _RIDGE * np.diag(normal).mean() + 1e-9
    return np.linalg.solve(normal + ridge * np.eye(len(normal)), states.T @ later)
