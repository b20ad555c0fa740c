"""An ensemble of future Suns, resampled from the record that was known at its start.

Each member replays the record from a past day that resembled today, to the end of that cycle, and then
whole cycles drawn at random. So rotations and storms are real ones. A regression over the same record
shifts the replay by how today differs from its day, and a file's forecast rows pull on the ensemble's mean.
"""

import logging
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.signal import find_peaks

from orbitlife._arrays import Floats, Integers
from orbitlife._environment.weather import HALF_MEAN_DAYS, SpaceWeather
from orbitlife._propagation.density_table.building import daily_indices
from orbitlife._time import J2000_MJD

_log = logging.getLogger(__name__)

# The flux of a Sun with no spots is about 65; ln(flux − 50) varies about as much at any phase of the cycle.
_FLUX_OFFSET_SFU, _LEAST_FLUX_SFU = 50.0, 64.0
_CYCLE_DAYS = 4018
_MOST_CYCLES = 120

# Days before the start: the edges of the windows whose means describe it.
_WINDOWS = np.array([0, 1, 3, 6, 9, 12, 15, 18, 21, 24, 27, 54, 108, 216, 365, 730, 1460])
_PHASE_WINDOWS = np.array([0, 300, 730, 1460, 2190])
_ANALOGUE_SHARE = 0.12
_LEADS = np.concatenate(
    [
        np.arange(0, 30, 2),
        [33, 38, 44, 50, 56, 64, 75, 90, 110, 140, 180, 240, 320, 420, 550, 730, 1000, 1460],
    ]
)
# Six cycles cannot support a regression over more than a few years.
_REGRESSION_FADE = ([0, 550, 1460], [1.0, 1.0, 0.0])
_OUTLOOK_WEIGHT = ([0, 27, 45, 1460, 2900], [0.6, 0.6, 0.4, 0.4, 0.0])
_MEMBERS_IN_MEAN = 128


class SunEnsemble:
    """Members continue `record` from its last day. Each is the same however many days are asked of it."""

    def __init__(self, record: SpaceWeather, members: int, seed: int) -> None:
        self.start_mjd = record.end_mjd
        self._known = daily_indices(record)
        self._known_flux = record.flux_sfu[-2 * HALF_MEAN_DAYS - 1 :]
        self._first_mjd = record.first_mjd
        at_1_au = record.flux_sfu * _distance_squared_au(record.first_mjd + np.arange(len(record.flux_sfu)))
        activity, heating = (
            np.log(np.maximum(at_1_au, _LEAST_FLUX_SFU) - _FLUX_OFFSET_SFU),
            self._known[:, 2].astype(float),
        )
        if len(activity) < 3 * _CYCLE_DAYS // 2:
            _log.warning(
                "the space weather known at the start shows no whole solar cycle; intervals are too narrow"
            )
            activity, heating = (
                np.pad(series, (2 * _CYCLE_DAYS, 0), mode="symmetric") for series in (activity, heating)
            )
        self._series = np.column_stack([activity, heating]).astype(np.float32)
        self._minima = _cycle_minima(activity)

        random = np.random.default_rng([seed, 0])
        count = max(members, _MEMBERS_IN_MEAN)
        self._cycles = random.integers(len(self._minima) - 1, size=(count, _MOST_CYCLES))
        # A golden-ratio sequence covers the likely days evenly, for any number of members.
        self._analogues = _analogue_days(
            activity, self._minima[-1], (random.random() + 0.6180339887 * np.arange(count)) % 1
        )
        self._shifts = np.stack(
            [_regression_shifts(series, self._analogues) for series in (_despiked(activity), heating)],
            axis=-1,
        )
        self._pull = np.zeros(0, np.float32)
        self._pull = self._pull_toward(record)

    def days(self, member: int, first_mjd: int, end_mjd: int) -> NDArray[np.float32]:
        """Rows as `daily_indices` gives them: recorded ones, then the member's."""
        return self._rows(self._future(member, end_mjd - self.start_mjd + HALF_MEAN_DAYS), first_mjd, end_mjd)

    def expected_days(self, first_mjd: int, end_mjd: int) -> NDArray[np.float32]:
        count = end_mjd - self.start_mjd + HALF_MEAN_DAYS
        return self._rows(
            np.mean([self._future(member, count) for member in range(_MEMBERS_IN_MEAN)], axis=0),
            first_mjd,
            end_mjd,
        )

    def _replay(self, member: int, count: int) -> NDArray[np.float32]:
        start = self._analogues[member]
        parts = [
            self._series[start : self._minima[np.searchsorted(self._minima, start, side="right")]][:count]
        ]
        left = count - len(parts[0])
        for cycle in self._cycles[member]:
            if left <= 0:
                break
            parts.append(self._series[self._minima[cycle] : self._minima[cycle + 1]][:left])
            left -= len(parts[-1])
        replay = np.concatenate(parts)
        near = np.arange(min(count, _LEADS[-1]))
        for column in range(2):
            replay[near, column] += np.interp(near, _LEADS, self._shifts[member, :, column])
        replay[: len(self._pull), 0] += self._pull[:count]
        return replay

    def _future(self, member: int, count: int) -> NDArray[np.float32]:
        """Columns of observed flux and geomagnetic heating."""
        future = self._replay(member, max(count, 1))
        at_1_au = np.clip(np.exp(future[:, 0]) + _FLUX_OFFSET_SFU, _LEAST_FLUX_SFU, 380)
        future[:, 0] = at_1_au / _distance_squared_au(
            self.start_mjd + np.arange(len(future), dtype=np.float32)
        )
        return future

    def _rows(self, future: NDArray[np.float32], first_mjd: int, end_mjd: int) -> NDArray[np.float32]:
        # The last 40 recorded days get a centred mean that reaches into the member's future.
        joint_mjd = self.start_mjd - HALF_MEAN_DAYS
        recorded = self._known[
            np.clip(np.arange(first_mjd, min(end_mjd, self.start_mjd)) - self._first_mjd, 0, None)
        ]
        rows = np.zeros((end_mjd - first_mjd, 4), np.float32)
        rows[: len(recorded)] = recorded
        if end_mjd <= joint_mjd:
            return rows
        before = np.pad(self._known_flux, (2 * HALF_MEAN_DAYS + 1 - len(self._known_flux), 0), mode="edge")
        flux = np.concatenate([before, future[:, 0]])
        total = np.cumsum(flux)
        mean = (total[2 * HALF_MEAN_DAYS + 1 :] - total[: -2 * HALF_MEAN_DAYS - 1]) / (2 * HALF_MEAN_DAYS + 1)
        mean_from = max(first_mjd, joint_mjd)
        rows[mean_from - first_mjd :, 1] = mean[mean_from - joint_mjd : end_mjd - joint_mjd]
        ahead = slice(max(first_mjd - self.start_mjd, 0), max(end_mjd - self.start_mjd, 0))
        rows[len(recorded) :, 0] = flux[len(before) - 1 :][ahead]
        rows[len(recorded) :, 2] = np.maximum(future[ahead, 1], 0)
        return rows

    def _pull_toward(self, record: SpaceWeather) -> NDArray[np.float32]:
        outlook = record.outlook
        usable = np.isfinite(outlook.f107_sfu) & (outlook.mjd >= self.start_mjd)
        if not usable.any():
            return self._pull
        mjd, flux_sfu = outlook.mjd[usable], outlook.f107_sfu[usable]
        lead = np.arange(min(int(mjd[-1]) - self.start_mjd + 1, _OUTLOOK_WEIGHT[0][-1]))
        at_1_au = np.maximum(flux_sfu * _distance_squared_au(mjd), _LEAST_FLUX_SFU)
        wanted = np.interp(self.start_mjd + lead, mjd, at_1_au - _FLUX_OFFSET_SFU)
        ours = np.mean(
            [np.exp(self._replay(member, len(lead))[:, 0]) for member in range(_MEMBERS_IN_MEAN)], axis=0
        )
        return (np.interp(lead, *_OUTLOOK_WEIGHT) * np.log(wanted / ours)).astype(np.float32)


def _distance_squared_au(mjd: NDArray[Any]) -> NDArray[np.floating]:
    return 1 - 0.03342 * np.cos(6.24004 + 0.01720197 * (mjd - J2000_MJD))


def _despiked(activity: Floats) -> Floats:
    """A flare during the day's measurement says nothing of the days to come."""
    earlier = np.minimum(np.roll(activity, 1), np.roll(activity, 2))
    return np.minimum(activity, np.where(np.arange(len(activity)) < 2, activity, earlier + 0.35))


def _cycle_minima(activity: Floats) -> Integers:
    yearly = np.convolve(activity, np.ones(365) / 365, "valid")
    minima = find_peaks(-yearly, distance=8 * 365, prominence=0.3)[0] + 182
    if len(minima) >= 2:
        return minima
    # With less than a whole cycle on record, the last eleven years stand in for one.
    return np.array([len(activity) - _CYCLE_DAYS - 1, len(activity) - 1])


def _window_means(series: Floats, days: Integers, edges: Integers) -> Floats:
    """For each day, the means of the windows before it. The record's first value stands for earlier days."""
    total = np.cumsum(np.concatenate([[0.0], np.full(edges[-1], series[0]), series]))
    return -np.diff(total[days[:, None] + edges[-1] - edges], axis=1) / np.diff(edges)


def _analogue_days(activity: Floats, last_minimum: int, quantiles: Floats) -> Integers:
    days = np.arange(min(_PHASE_WINDOWS[-2], last_minimum // 2), last_minimum)
    states = _window_means(activity, np.append(days, len(activity)), _PHASE_WINDOWS)
    # The rise and fall tell the phase; the level differs from cycle to cycle and counts for less.
    states -= 0.6 * states.mean(axis=1, keepdims=True)
    distance = np.sum((states[:-1] - states[-1]) ** 2 * [2.0, 1.0, 1.0, 0.5], axis=1)
    weight = np.exp(
        -2 * (distance - distance.min()) / (np.quantile(distance, _ANALOGUE_SHARE) - distance.min() + 1e-9)
    )
    return days[np.minimum(np.searchsorted(np.cumsum(weight) / weight.sum(), quantiles), len(days) - 1)]


def _regression_shifts(series: Floats, analogues: Integers) -> Floats:
    """For each analogue and lead, how much higher the series should run from today than from that day."""
    days = np.arange(365, len(series) - _LEADS[-1] - 200, 2)
    states = _window_means(series, days, _WINDOWS)
    states -= states.mean(axis=0)
    half = np.where(_LEADS < 60, _LEADS // 20, _LEADS // 8)
    total = np.append(0.0, np.cumsum(series))
    later = (total[days[:, None] + _LEADS + half + 1] - total[days[:, None] + _LEADS - half]) / (2 * half + 1)
    normal = states.T @ states
    slopes = np.linalg.solve(
        normal + (1e-3 * np.diag(normal).mean() + 1e-9) * np.eye(len(normal)), states.T @ later
    )
    differences = _window_means(series, np.array([len(series)]), _WINDOWS) - _window_means(
        series, analogues, _WINDOWS
    )
    return differences @ slopes * np.interp(_LEADS, *_REGRESSION_FADE)
