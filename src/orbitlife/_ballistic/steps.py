"""Lasting changes of β: a deployed sail, lost attitude control, or a swap with a sibling."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from orbitlife._arrays import Flags, Floats, Integers, Records
from orbitlife._ballistic.medians import SD_PER_MEDIAN_MISS

# The least factor that counts as a step. Alone, an object cannot tell a lesser one from the model's error.
STEP_IF_CALIBRATED = 1.15
STEP_IF_ALONE = 2.0
# Windows of intervals as long as this span years, over which the solar cycle alone doubles the model's error.
STEP_IF_SPARSE = 5.0
SPARSE_INTERVAL_DAYS = 20.0

_WINDOW = 10  # The intervals compared on each side of a step.
_LEAST_SIDE = 3  # The fewest that have a robust median.
_STEP_OVER_SCATTER = 3.5
# An interval in which nothing fell counts as having this share of the median β.
_LEAST_SHARE = 0.05
_LEAST_EFFECT_M = 60.0  # Resonances swing a high orbit by this.
_LEAST_EFFECT_M_DAY = 1.0  # Heat and sunlight move it by this.


def least_step(days: Floats, calibrated: bool | Flags) -> Floats:
    """The least factor that counts as a step, at each of some intervals of these lengths."""
    alone = np.where(days > SPARSE_INTERVAL_DAYS, STEP_IF_SPARSE, STEP_IF_ALONE)
    return np.where(calibrated, STEP_IF_CALIBRATED, alone)


def moved_the_orbit(intervals: Records, step: int) -> bool:
    """Whether the intervals from `step` on fell clearly more, or less, than they would with the old β."""
    before, after = intervals[max(step - _WINDOW, 0) : step], intervals[step : step + _WINDOW]
    expected_m = after["drag_m"].sum() * before["fall_m"].sum() / before["drag_m"].sum()
    days = after["end_mjd"][-1] - after["start_mjd"][0]
    return bool(abs(after["fall_m"].sum() - expected_m) > _LEAST_EFFECT_M + _LEAST_EFFECT_M_DAY * days)


def step_starts(ratio: Floats, least_factor: Floats | float) -> Integers:
    """Where a new level begins in a series of β, judged by the medians of the windows before and after."""
    if len(ratio) < 2 * _LEAST_SIDE + 1:
        return np.zeros(0, int)
    level = np.log(np.maximum(ratio, _LEAST_SHARE * max(np.median(ratio), 1e-9)))
    # Mirroring keeps the short windows at either end full of their own side's values.
    at = np.arange(_LEAST_SIDE, len(level) - _LEAST_SIDE + 1)
    windows = sliding_window_view(np.pad(level, _WINDOW, mode="symmetric"), _WINDOW)
    before, after = windows[at], windows[at + _WINDOW]
    for side, room, order in ((before, at, -1), (after, len(level) - at, 1)):
        for row in np.flatnonzero(room < _WINDOW):
            side[row] = np.resize(side[row, ::order][: room[row]], _WINDOW)
    old, new = np.median(before, axis=1, keepdims=True), np.median(after, axis=1, keepdims=True)
    misses = np.abs(np.hstack([before - old, after - new]))
    size = np.abs(new - old)[:, 0]
    likely = (size > np.log(np.broadcast_to(least_factor, len(level))[at - _LEAST_SIDE])) & (
        size > _STEP_OVER_SCATTER * SD_PER_MEDIAN_MISS * np.median(misses, axis=1)
    )
    sharpness = size - 2 * misses.mean(axis=1)

    starts: list[int] = []
    for row in np.flatnonzero(likely)[np.argsort(-sharpness[likely], kind="stable")]:
        if all(abs(at[row] - start) > _WINDOW // 2 for start in starts):
            starts.append(int(at[row]))
    return np.sort(np.array(starts, int))
