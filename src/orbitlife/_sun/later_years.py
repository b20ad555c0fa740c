"""The years of each future: simulated cycles, with the rotations and storms of real ones laid over them."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from orbitlife._arrays import Floats, Integers
from orbitlife._sun.activity import activity_of, flux_of
from orbitlife._sun.cycles import CYCLE_DTYPE, QUARTER_DAYS, CycleRecord, known_cycles
from orbitlife._sun.long_record import ADJUSTED_QUARTERS, WINDOWS, LongRecord
from orbitlife._sun.windows import window_means

CYCLE_DAYS = 4018
_ROTATION_DAYS = 27
# Members are spread evenly over the matches, as ranked by their mean level over this many quarters.
_RANKED_QUARTERS = 32
# Storms follow the spots of the last year, of the years before, as coronal holes do, and of a whole cycle.
_HEATING_WINDOWS = np.array([0, 4, 16, 44])
# What the spots left unexplained in the last quarters fades over some years.
_ANOMALY_QUARTERS, _ANOMALY_MEMORY_QUARTERS = 12, 20.0
# The spread of what they leave unexplained in the mean of several years, on the record since 1957.
_ANOMALY_SPREAD = 0.1
_REAL_CYCLE_DRAWS = 64


class LaterYears:
    """`activity` and `heating` are the recorded days up to `start_mjd`. `quantiles` pick the matches."""

    def __init__(
        self,
        activity: Floats,
        heating: Floats,
        start_mjd: int,
        past: CycleRecord,
        quantiles: Floats,
        random: np.random.Generator,
    ) -> None:
        self._law = past.law
        self._long = _long_record(known_cycles(past.cycles, start_mjd).tobytes())
        # Quarters are counted back from the start.
        edges = len(activity) - np.round(
            QUARTER_DAYS * np.arange(len(activity) // QUARTER_DAYS, -1, -1)
        ).astype(int)
        flux_sfu, quarterly_heating = (
            np.add.reduceat(series, edges[:-1]) / np.diff(edges) for series in (flux_of(activity), heating)
        )
        level = self._law.level(flux_sfu)
        self._past_level = np.pad(level, (_HEATING_WINDOWS[-1], 0), mode="mean")[-_HEATING_WINDOWS[-1] :]

        starts, levels = self._long.continuations(level[-WINDOWS[-1] :])
        order = np.argsort(levels[:, :_RANKED_QUARTERS].mean(axis=1))
        self._matches = order[(quantiles * len(order)).astype(int)]
        self._starts, self._levels = starts, levels

        terms = _heating_terms(np.pad(level, (_HEATING_WINDOWS[-1], 0), mode="mean"))
        ln_heating = np.log(np.maximum(quarterly_heating, 1e-3))
        self._heating_law = np.linalg.lstsq(terms, ln_heating)[0]
        explained = terms @ self._heating_law
        self._anomaly = float(np.mean((ln_heating - explained)[-_ANOMALY_QUARTERS:]))

        days, middles = np.arange(len(activity)), (edges[1:] + edges[:-1]) / 2
        self._rotations = (activity - np.interp(days, middles, activity_of(flux_sfu))).astype(np.float32)
        self._storms = (heating / np.exp(np.interp(days, middles, explained))).astype(np.float32)
        self._minima = _recorded_minima(past, start_mjd, len(activity))
        self._later_anomalies = _ANOMALY_SPREAD * random.standard_normal(len(quantiles))
        self._real_cycles = random.integers(len(self._minima) - 1, size=(len(quantiles), _REAL_CYCLE_DRAWS))

    def mean_activity(self, first_quarter: int, end_quarter: int) -> Floats:
        """Return each member's mean over some of its first quarters."""
        return activity_of(self._law.flux_sfu(self._levels[self._matches, first_quarter:end_quarter])).mean(
            axis=1
        )

    def days(self, member: int, count: int) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        """Return a member's activity and heating on its first `count` days."""
        match, quarter = self._matches[member], np.arange(int(count / QUARTER_DAYS) + 2)
        rows = (self._starts[match] + quarter) % len(self._long.level)
        level = self._long.level[rows]
        level[:ADJUSTED_QUARTERS] = self._levels[match, : len(level)]
        ln_heating = _heating_terms(np.concatenate([self._past_level, level])) @ self._heating_law
        kept = np.exp(-quarter / _ANOMALY_MEMORY_QUARTERS)
        ln_heating += kept * self._anomaly + np.sqrt(1 - kept**2) * self._later_anomalies[member]

        # Each quarter borrows the days at the same phase of a real cycle. Jumps are of whole rotations.
        real = self._real_cycles[member, self._long.cycle[rows] % _REAL_CYCLE_DRAWS]
        edges = np.round(QUARTER_DAYS * np.append(quarter, len(quarter))).astype(int)
        wanted = self._minima[real] + self._long.phase[rows] * np.diff(self._minima)[real] - edges[:-1]
        offset = _ROTATION_DAYS * np.round(wanted / _ROTATION_DAYS).astype(int) + member % _ROTATION_DAYS
        day, middles = np.arange(count), (edges[1:] + edges[:-1]) / 2
        borrowed = day + np.repeat(offset, np.diff(edges))[:count]
        activity = self._rotations.take(borrowed, mode="clip")
        activity += np.interp(day, middles, activity_of(self._law.flux_sfu(level)))
        heating = self._storms.take(borrowed, mode="clip")
        heating *= np.repeat(np.exp(ln_heating), np.diff(edges))[:count]
        return activity, heating


@lru_cache(maxsize=2)
def _long_record(cycles: bytes) -> LongRecord:
    return LongRecord(np.frombuffer(cycles, CYCLE_DTYPE))


def _heating_terms(level: Floats) -> Floats:
    """Return a row for each quarter but those that only fill the longest window."""
    means = window_means(level, np.arange(_HEATING_WINDOWS[-1], len(level)) + 1, _HEATING_WINDOWS)
    return np.column_stack([np.ones(len(means)), means])


def _recorded_minima(past: CycleRecord, start_mjd: int, days: int) -> Integers:
    minima = (known_cycles(past.cycles, start_mjd)["end_mjd"] - start_mjd + days).astype(int)
    # With less than a whole cycle on record, the last eleven years stand in for one.
    return minima[minima >= 0] if np.sum(minima >= 0) > 1 else np.array([days - CYCLE_DAYS - 1, days - 1])
