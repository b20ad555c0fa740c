"""Thousands of simulated cycles that behave like the known ones, and those that continue a given past.

Two dozen real cycles are too few to match the present and still span what may follow. So a chain of
simulated ones learns their strength, length and shape, and how each depends on the cycle before.
"""

from functools import cached_property

import numpy as np

from orbitlife._arrays import Floats, Integers, Records
from orbitlife._sun.activity import window_means
from orbitlife._sun.cycles import QUARTER_DAYS, sines

_CYCLES = 3000  # so that the matches are under 1 % of all quarters
MATCHES = 1000
# Quarters before the start: the edges of the windows whose mean levels describe it.
WINDOWS = np.array([0, 1, 2, 4, 6, 8, 12, 16, 20, 26, 32, 40, 48])
_MATCH_MEMORY_QUARTERS = 16.0  # a window's weight in the match halves about every three years
_MATCH_FLOOR = 0.1  # the weight that the oldest windows keep
# The ridge counts as this many cycles in which nothing depended on the one before.
_RIDGE_CYCLES = 6.0
# The record's cycles lasted 9 to 13.6 years.
_LENGTH_QUARTERS = (34.0, 58.0)
_LEAST_LEVEL = 0.5
ADJUSTED_QUARTERS = 56
_ADJUSTMENT_FADE = ([0, 40, ADJUSTED_QUARTERS], [1.0, 1.0, 0.0])


class LongRecord:
    """A row for each simulated quarter: its `level`, its `cycle`, and its `phase` from 0 to 1."""

    def __init__(self, known: Records) -> None:
        random = np.random.default_rng(0)
        figures = _simulated_figures(known, random)
        quarters = np.clip(np.exp(figures[:, 0]), *_LENGTH_QUARTERS)
        position = np.interp(
            np.arange(quarters.sum() - 1), np.append(0, np.cumsum(quarters)), np.arange(_CYCLES + 1)
        )
        self.cycle, self.phase = position.astype(int), position % 1
        ends = np.maximum(figures[:, 1], _LEAST_LEVEL)
        curve = np.interp(position, np.arange(_CYCLES + 1), np.append(ends[-1], ends))
        curve += np.sum(sines(self.phase) * figures[self.cycle, 2:], axis=1)
        self.level = np.abs(
            curve + random.standard_normal(len(curve)) * np.sqrt(np.mean(known["scatter"] ** 2))
        )

    @cached_property
    def _states(self) -> Floats:
        return window_means(self.level, np.arange(WINDOWS[-1], len(self.level) - ADJUSTED_QUARTERS), WINDOWS)

    def continuations(self, past_level: Floats) -> tuple[Integers, Floats]:
        """Return the quarters whose past most resembles this one, and the levels that follow from each.

        A regression over the matches takes out what their remaining differences would do.
        """
        padded = np.pad(past_level, (WINDOWS[-1], 0), mode="mean")
        differences = self._states - window_means(padded, np.array([len(padded)]), WINDOWS)
        age = (WINDOWS[1:] + WINDOWS[:-1]) / 2
        weight = np.sqrt(np.diff(WINDOWS)) * (np.exp(-age / _MATCH_MEMORY_QUARTERS) + _MATCH_FLOOR)
        nearest = np.sort(np.argpartition(differences**2 @ weight, MATCHES)[:MATCHES])
        starts, near = nearest + WINDOWS[-1], differences[nearest]
        later = self.level[starts[:, None] + np.arange(ADJUSTED_QUARTERS)]
        slopes = np.linalg.lstsq(near - near.mean(axis=0), later - later.mean(axis=0))[0]
        return starts, np.abs(
            later - near @ slopes * np.interp(np.arange(ADJUSTED_QUARTERS), *_ADJUSTMENT_FADE)
        )


def _simulated_figures(known: Records, random: np.random.Generator) -> Floats:
    """Return a row for each cycle: ln of its quarters, its last level and its shape."""
    ln_quarters = np.log((known["end_mjd"] - known["start_mjd"]) / QUARTER_DAYS)
    figures = np.column_stack([ln_quarters, known["end_level"], known["shape"]])
    mean = figures.mean(axis=0)
    # A short cycle, a high minimum and a strong cycle each tend to come before a strong one.
    telling = 3
    before, after = (figures - mean)[:-1, :telling], (figures - mean)[1:]
    normal = before.T @ before
    inverse = np.linalg.inv(normal + _RIDGE_CYCLES * np.diag(np.diag(normal)) / len(before))
    slopes = inverse @ before.T @ after
    # Each miss is that of a fit without its cycle, so that the spread allows for the fit's own error.
    leverage = 1 / len(before) + np.sum(before @ inverse * before, axis=1)
    misses = (after - before @ slopes) / (1 - leverage[:, None])
    simulated = random.standard_normal((_CYCLES, len(misses))) @ misses / np.sqrt(len(misses))
    for cycle in range(1, _CYCLES):
        simulated[cycle] += simulated[cycle - 1, :telling] @ slopes
    return simulated + mean
