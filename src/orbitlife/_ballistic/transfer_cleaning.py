"""Outliers and burns in an eccentric orbit's history.

Summed from set to set, the misses of a passive object make nearly level lines. An outlier leaves one and
returns; a burn or a lasting cross-tag leaves it for good.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import median_filter

from orbitlife._arrays import Flags, Floats, Integers
from orbitlife._ballistic.transfer_links import Misses

# A median of seven passes over three bad sets in a row.
_WINDOW, _SCALE_WINDOW, _SIGMAS = 7, 21, 6.0
# What good sets differ by: in the axis and the perigee in km, and in each component of a direction.
_LEAST_OUTLIER = np.array([5.0, 8.0, *[0.004] * 6])
# A change of the tracking sensors or of the sets' theory makes steps up to these.
_LEAST_JUMP = np.array([30.0, 150.0, *[0.03] * 6])
# How a flight's own errors grow: by the day, and with the fall of the axis, which sets J2's turn.
_DRIFT_PER_DAY = np.array([0.3, 0.5, *[0.0005] * 6])
_MOST_EXTRA_DRAG, _PERIGEE_PER_FALL, _TURN_RAD_PER_KM_DAY = 2.0, 0.01, 2e-5
# The newest sets are all kept. Older ones are thinned, since neighbours share most of their tracking.
_NEWEST, _NEWEST_SPACING_DAYS, _SPACING_DAYS = 20, 0.1, 3.0


def thinned(mjd: Floats) -> Integers:
    """Return the indices of the sets that are worth a flight."""
    kept = [len(mjd) - 1]
    for index in range(len(mjd) - 2, -1, -1):
        if mjd[kept[-1]] - mjd[index] >= (_NEWEST_SPACING_DAYS if len(kept) < _NEWEST else _SPACING_DAYS):
            kept.append(index)
    return np.array(kept[::-1])


def summed(steps: Floats) -> Floats:
    """Return the running sum of values for links, as values for sets."""
    return np.concatenate([np.zeros((1, *steps.shape[1:])), np.cumsum(steps, axis=0)])


def outliers(misses: Misses) -> Flags:
    """Return which sets stray from their neighbours. With fewer than four, none can be blamed."""
    steps = _unexplained(misses)
    if len(steps) < 3:
        return np.zeros(len(steps) + 1, bool)
    lines = summed(steps)
    reach = min(_WINDOW // 2, (len(lines) - 1) // 2)
    middle = np.median(sliding_window_view(lines, 2 * reach + 1, axis=0), axis=-1)
    # At either end, the nearest whole window stands in.
    middle = np.pad(middle, ((reach, reach), (0, 0)), mode="edge")
    scale = _typical(steps)
    return (np.abs(lines - middle) > _LEAST_OUTLIER + _SIGMAS * np.vstack([scale, scale[-1]])).any(axis=1)


def jumps(misses: Misses) -> Flags:
    """Return the links, between sets that are no outliers, across which the orbit changed for good."""
    steps = _unexplained(misses)
    noise = _typical(steps) if len(steps) >= _WINDOW else 0
    return (np.abs(steps) > _LEAST_JUMP + 2 * _SIGMAS * noise).any(axis=1)


def _unexplained(misses: Misses) -> Floats:
    """Return the misses as columns, each less what its flight may have got wrong."""
    days, drag_km = misses.days, misses.fall_km
    # The air can be far denser than modelled, but it never lifts an orbit.
    sma_km = np.clip(misses.sma_km, -_MOST_EXTRA_DRAG * drag_km, drag_km)
    turn_rad = _TURN_RAD_PER_KM_DAY * days * np.abs(sma_km)
    steps = np.column_stack([misses.sma_km - sma_km, misses.perigee_km, misses.directions])
    allowed = days[:, None] * _DRIFT_PER_DAY
    allowed[:, 1] += _PERIGEE_PER_FALL * drag_km
    allowed[:, 2:] += turn_rad[:, None]
    return steps - np.clip(steps, -allowed, allowed)


def _typical(steps: Floats) -> Floats:
    """Return the median size of the steps near each."""
    if len(steps) <= _SCALE_WINDOW:
        return np.tile(np.quantile(np.abs(steps), 0.5, axis=0, method="lower"), (len(steps), 1))
    return median_filter(np.abs(steps), (_SCALE_WINDOW, 1), mode="mirror")
