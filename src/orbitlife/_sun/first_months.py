"""The first months of each future: the record, replayed from a past day that resembled the start.

A regression over the same record shifts each replay by how the last days, months and years differed.
"""

import numpy as np
from numpy.typing import NDArray

from orbitlife._arrays import Floats, Integers
from orbitlife._sun.windows import window_means

REPLAYED_DAYS = 550

# Days before the start: the edges of the windows whose means describe it.
_WINDOWS = np.array([0, 1, 3, 6, 9, 12, 15, 18, 21, 24, 27, 54, 108, 216, 365, 730, 1460])
_LEADS = np.array(
    [*range(0, 30, 2), 33, 38, 44, 50, 56, 64, 75, 90, 110, 140, 180, 240, 320, 420, REPLAYED_DAYS]
)
# The figures below were set by replaying the flux record. The rise and fall over these windows tell a day's
# phase, the nearer the better. Their common level differs between cycles, so this share of it is dropped.
_PHASE_WINDOWS, _PHASE_WEIGHTS, _DROPPED_LEVEL = (
    np.array([0, 300, 730, 1460, 2190]),
    [2.0, 1.0, 1.0, 0.5],
    0.6,
)
# About this share of the record's days serve as analogues.
_ANALOGUE_SHARE = 0.12
_RIDGE = 1e-3
# A jump in activity beyond this in a day is a flare's, and says nothing of the days to come.
_MOST_DAILY_RISE = 0.35


class FirstMonths:
    """`series` has a row of activity and heating for each recorded day. `quantiles` pick the analogues."""

    def __init__(self, activity: Floats, heating: Floats, quantiles: Floats) -> None:
        self._series = np.column_stack([activity, heating]).astype(np.float32)
        self._analogues = _analogue_days(activity, quantiles)
        self._shifts = np.stack(
            [_regression_shifts(series, self._analogues) for series in (_despiked(activity), heating)],
            axis=-1,
        )

    def replay(self, index: int, count: int) -> NDArray[np.float32]:
        """Return the activity and heating of one replay's first `count` days, at most `REPLAYED_DAYS`."""
        replay = self._series[self._analogues[index] :][: min(count, REPLAYED_DAYS)].copy()
        for column in range(2):
            replay[:, column] += np.interp(np.arange(len(replay)), _LEADS, self._shifts[index, :, column])
        return replay

    def means(self, first_day: int, end_day: int) -> Floats:
        """Return each replay's mean activity and heating over some of its days."""
        total = np.cumsum(self._series, axis=0, dtype=float)
        recorded = (total[self._analogues + end_day - 1] - total[self._analogues + first_day - 1]) / (
            end_day - first_day
        )
        shares = [
            np.interp(np.arange(first_day, end_day), _LEADS, unit).mean() for unit in np.eye(len(_LEADS))
        ]
        return recorded + np.einsum("l,mlc->mc", shares, self._shifts)


def _despiked(activity: Floats) -> Floats:
    earlier = np.minimum(np.roll(activity, 1), np.roll(activity, 2))
    return np.minimum(activity, np.where(np.arange(len(activity)) < 2, activity, earlier + _MOST_DAILY_RISE))


def _window_means(series: Floats, days: Integers, edges: Integers) -> Floats:
    """Return the means of the windows before each day. The first value stands for days before the record."""
    return window_means(np.pad(series, (edges[-1], 0), mode="edge"), days + edges[-1], edges)


def _analogue_days(activity: Floats, quantiles: Floats) -> Integers:
    days = np.arange(_PHASE_WINDOWS[-2], len(activity) - REPLAYED_DAYS)
    states = _window_means(activity, np.append(days, len(activity)), _PHASE_WINDOWS)
    states -= _DROPPED_LEVEL * states.mean(axis=1, keepdims=True)
    distance = (states[:-1] - states[-1]) ** 2 @ _PHASE_WEIGHTS
    distance -= distance.min()
    weight = np.exp(-2 * distance / (np.quantile(distance, _ANALOGUE_SHARE) + 1e-9))
    return days[np.minimum(np.searchsorted(np.cumsum(weight) / weight.sum(), quantiles), len(days) - 1)]


def _regression_shifts(series: Floats, analogues: Integers) -> Floats:
    """Return, for each analogue and lead, how much higher the series should run now than from that day."""
    # Later leads are fitted to the mean of more days.
    half = np.where(_LEADS < 60, _LEADS // 20, _LEADS // 8)
    days = np.arange(365, len(series) - _LEADS[-1] - half[-1] - 1, 2)
    states = _window_means(series, days, _WINDOWS)
    states -= states.mean(axis=0)
    total = np.append(0.0, np.cumsum(series))
    later = (total[days[:, None] + _LEADS + half + 1] - total[days[:, None] + _LEADS - half]) / (2 * half + 1)
    normal = states.T @ states
    slopes = np.linalg.solve(
        normal + (_RIDGE * np.diag(normal).mean() + 1e-9) * np.eye(len(normal)), states.T @ later
    )
    now = _window_means(series, np.array([len(series)]), _WINDOWS)
    return (now - _window_means(series, analogues, _WINDOWS)) @ slopes
