"""Outliers and burns in an eccentric orbit's history.

Summed from set to set, the misses of a passive object make nearly level lines. An outlier leaves one and
returns; a burn or a lasting cross-tag leaves it for good.
"""

import numpy as np
from scipy.ndimage import median_filter

from orbitlife._arrays import Flags, Floats, Integers
from orbitlife._ballistic.transfer_links import Misses

# A median of seven passes over three bad sets in a row.
_WINDOW, _SCALE_WINDOW, _SIGMAS = 7, 21, 6.0
# What good sets differ by: in the axis and the perigee in km, and in each component of a direction.
_LEAST_OUTLIER = np.array([5.0, 8.0, *[0.004] * 6])
# A change of the tracking sensors or of the sets' theory makes steps up to these.
_LEAST_JUMP = np.array([30.0, 150.0, *[0.03] * 6])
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
    steps = _columns(misses)
    if len(steps) < 3:
        return np.zeros(len(steps) + 1, bool)
    lines = summed(steps)
    size = min(_WINDOW, len(lines) - 1 | 1)
    middle = median_filter(lines, (size, 1), mode="nearest")
    # At either end, the nearest whole window stands in.
    middle = (
        np.pad(middle[size // 2 : len(lines) - size // 2], ((size // 2,) * 2, (0, 0)), mode="edge")
        if len(lines) >= size
        else np.median(lines, axis=0)
    )
    scale = _typical(steps)
    return (np.abs(lines - middle) > _LEAST_OUTLIER + _SIGMAS * np.vstack([scale, scale[-1]])).any(axis=1)


def jumps(misses: Misses, days: Floats, drag_km: Floats) -> Flags:
    """Return the links, between sets that are no outliers, across which the orbit changed for good.

    `drag_km` is what drag took from the axis in each flight, and the air can be several times off.
    """
    steps = _columns(misses)
    slack = _LEAST_JUMP + (2 * _SIGMAS * _typical(steps) if len(steps) >= _WINDOW else np.zeros_like(steps))
    # Errors grow over a gap, the more so if drag changes the orbit's turning.
    slack *= np.sqrt(1 + (days / 30) ** 2)[:, None]
    slack[:, 0] += 3 * drag_km
    slack[:, 2:] += (1e-5 * days * (drag_km + np.abs(misses.sma_km)))[:, None]
    return (np.abs(steps) > slack).any(axis=1)


def _columns(misses: Misses) -> Floats:
    return np.column_stack([misses.sma_km, misses.perigee_km, misses.directions])


def _typical(steps: Floats) -> Floats:
    """Return the median size of the steps near each."""
    if len(steps) <= _SCALE_WINDOW:
        return np.tile(np.quantile(np.abs(steps), 0.5, axis=0, method="lower"), (len(steps), 1))
    return median_filter(np.abs(steps), (_SCALE_WINDOW, 1), mode="mirror")
