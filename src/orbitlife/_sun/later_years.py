"""The years of each future: simulated cycles, with the rotations and storms of real ones laid over them."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from orbitlife._arrays import Floats, Integers
from orbitlife._sun.activity import BASE_SFU, activity_of, flux_of, window_means
from orbitlife._sun.cycles import CYCLE_DAYS, CYCLE_DTYPE, QUARTER_DAYS, CycleRecord, known_cycles
from orbitlife._sun.long_record import ADJUSTED_QUARTERS, MATCHES, WINDOWS, LongRecord

_ROTATION_DAYS = 27
_RANKED_QUARTERS = 32  # the futures are in the order of their mean level over so many
# Storms follow the spots of the last year, of the years before, as coronal holes do, and of a whole cycle.
_HEATING_WINDOWS = np.array([0, 4, 16, 44])
_ANOMALY_QUARTERS = 12  # what the spots left unexplained of the storms is averaged over so many
_ANOMALY_MEMORY_QUARTERS = 20.0
_ANOMALY_SPREAD = 0.1  # of its mean over several years, on the record since 1957
_REAL_CYCLE_DRAWS = 64


class Quarters(NamedTuple):
    """For each future and quarter: the flux above the base, the heating, and the shift to recorded days."""

    excess_sfu: Floats
    heating: Floats
    offset_days: Integers


class LaterYears:
    """The futures that follow day `anchor` of the recorded `activity` and `heating`, the weakest first.

    Later days only adjust them. `rotations` and `storms` are the recorded days over their quarters' values.
    """

    def __init__(
        self,
        activity: Floats,
        heating: Floats,
        anchor: int,
        anchor_mjd: int,
        past: CycleRecord,
        random: np.random.Generator,
    ) -> None:
        cycles = known_cycles(past.cycles, anchor_mjd)
        self._law, self._long = past.law, _long_record(cycles.tobytes())
        daily_sfu, since_sfu = np.split(flux_of(activity), [anchor])
        edges = anchor - np.round(QUARTER_DAYS * np.arange(anchor // QUARTER_DAYS, -1, -1)).astype(int)
        flux_sfu, quarterly_heating = (
            np.add.reduceat(series, edges[:-1]) / np.diff(edges) for series in (daily_sfu, heating[:anchor])
        )
        level = np.pad(self._law.level(flux_sfu), (_HEATING_WINDOWS[-1], 0), mode="mean")
        self._past_level = level[-_HEATING_WINDOWS[-1] :]

        starts, levels = self._long.continuations(self._law.level(flux_sfu)[-WINDOWS[-1] :])
        order = np.argsort(levels[:, :_RANKED_QUARTERS].mean(axis=1))
        self._starts, self._levels = starts[order], levels[order]
        self.activity_at_anchor = activity_of(self._law.flux_sfu(self._levels))
        if len(since_sfu):
            # The days since take the place of that share of each future's first quarter.
            news = len(since_sfu) / QUARTER_DAYS * (self._law.level(since_sfu.mean()) - self._levels[:, :1])
            covariance = np.cov(self._levels.T)[0]
            self._levels = np.abs(self._levels + news * covariance / covariance[0])

        terms = _heating_terms(level)
        ln_heating = np.log(np.maximum(quarterly_heating, 1e-3))
        self._heating_law = np.linalg.lstsq(terms, ln_heating)[0]
        explained = terms @ self._heating_law
        self._anomaly = float(np.mean((ln_heating - explained)[-_ANOMALY_QUARTERS:]))

        days, middles = np.arange(anchor), (edges[1:] + edges[:-1]) / 2
        self.rotations = (daily_sfu - BASE_SFU) / np.interp(days, middles, flux_sfu - BASE_SFU)
        self.storms = heating[:anchor] / np.exp(np.interp(days, middles, explained))
        minima = (cycles["end_mjd"] - anchor_mjd + anchor).astype(int)
        self._minima = minima[minima >= 0]
        if len(self._minima) < 2:
            # With less than a whole cycle on record, the last eleven years stand in for one.
            self._minima = np.array([anchor - CYCLE_DAYS - 1, anchor - 1])
        self._later_anomalies = _ANOMALY_SPREAD * random.standard_normal(MATCHES)
        self._real_cycles = random.integers(len(self._minima) - 1, size=(MATCHES, _REAL_CYCLE_DRAWS))

    def quarters(self, chosen: Integers, count: int) -> Quarters:
        """Return the first `count` quarters of some futures."""
        quarter, future = np.arange(count), chosen[:, None]
        rows = (self._starts[future] + quarter) % len(self._long.level)
        level = self._long.level[rows]
        level[:, :ADJUSTED_QUARTERS] = self._levels[chosen, :count]
        whole = np.hstack([np.tile(self._past_level, (len(chosen), 1)), level])
        weights = np.repeat(self._heating_law[1:] / np.diff(_HEATING_WINDOWS), np.diff(_HEATING_WINDOWS))
        ln_heating = np.convolve(whole.ravel(), weights)[: whole.size].reshape(whole.shape)[:, -count:]
        kept = np.exp(-quarter / _ANOMALY_MEMORY_QUARTERS)
        ln_heating += self._heating_law[0] + kept * self._anomaly
        ln_heating += np.sqrt(1 - kept**2) * self._later_anomalies[future]

        # Each quarter borrows the days at the same phase of a real cycle. Jumps are of whole rotations.
        real = self._real_cycles[future, self._long.cycle[rows] % _REAL_CYCLE_DRAWS]
        wanted = self._minima[real] + self._long.phase[rows] * np.diff(self._minima)[real]
        rotations = np.round((wanted - QUARTER_DAYS * quarter) / _ROTATION_DAYS).astype(int)
        offset_days = _ROTATION_DAYS * rotations + future % _ROTATION_DAYS
        return Quarters(self._law.flux_sfu(level) - BASE_SFU, np.exp(ln_heating), offset_days)


@lru_cache(maxsize=2)
def _long_record(cycles: bytes) -> LongRecord:
    return LongRecord(np.frombuffer(cycles, CYCLE_DTYPE))


def _heating_terms(level: Floats) -> Floats:
    """Return a row for each quarter but those that only fill the longest window."""
    means = window_means(level, np.arange(_HEATING_WINDOWS[-1], len(level)) + 1, _HEATING_WINDOWS)
    return np.column_stack([np.ones(len(means)), means])
