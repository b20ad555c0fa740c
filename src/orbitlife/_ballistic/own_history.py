"""β from one object's own intervals, with or without a correction to the density."""

from dataclasses import dataclass

import numpy as np

from orbitlife._arrays import Flags, Floats, Records
from orbitlife._ballistic.medians import SD_PER_MEDIAN_MISS, weighted_median
from orbitlife._ballistic.steps import least_step, moved_the_orbit, step_starts
from orbitlife._environment.correction import DensityCorrection
from orbitlife._propagation.density_table.axes import ln_plane_factor

_LEAST_STRETCH_INTERVALS = 3  # A stretch with fewer borrows from those before.
_LEAST_STRETCH_DAYS = 20.0  # So does a shorter one.
_CLIP_SIGMAS = 2.5
_TYPICAL_SCATTER = 0.15
_POINTS_PER_INTERVAL = 8
_LEAST_STRETCH_FALL_OVER_NOISE = 20.0  # And one that fell less.
_LEAST_FIT_OVER_NOISE = 2.0  # A lower β could be noise alone.
# The model is never better than this over an interval, however alike a few intervals happen to be.
_LEAST_SCATTER = 0.02
# The typical scatter counts as this many intervals, so that one interval has a scatter too.
_PRIOR_INTERVALS = 0.3
# The oldest intervals, up to this share of the weight, do not count toward the fit's span.
_IGNORED_WEIGHT = 0.05


@dataclass(frozen=True)
class BetaFit:
    """`beta_sd` and `scatter` are relative: of β as if the density were right, and of one interval."""

    beta_m2_kg: float
    beta_sd: float
    scatter: float
    start_mjd: float
    step_mjd: float


@dataclass(frozen=True)
class Evidence:
    """An object's intervals with the correction applied, from its last step in β or its last manoeuvre."""

    intervals: Records
    step_mjd: float

    @classmethod
    def of(
        cls, intervals: Records, correction: DensityCorrection | None = None, calibrated: bool | Flags = False
    ) -> "Evidence":
        """The evidence in some intervals. Small steps show at those where the correction was `calibrated`."""
        corrected = intervals.copy()
        if correction is not None and len(intervals):
            corrected["drag_m"] *= mean_factor(intervals, correction)
        least_factor = least_step(intervals["end_mjd"] - intervals["start_mjd"], calibrated)
        steps = step_starts(corrected["fall_m"] / corrected["drag_m"], least_factor)
        steps = steps[[moved_the_orbit(corrected, step) for step in steps]] if len(steps) else steps
        corrected = corrected[steps[-1] :] if len(steps) else corrected
        step_mjd = float(corrected["start_mjd"][0]) if len(steps) else -np.inf
        return cls(corrected[_latest_stretch_start(corrected) :], step_mjd)

    def fit(self, memory_days: float = np.inf) -> BetaFit | None:
        """The total fall over the total drag, fading with age. None if no fall stands above the noise."""
        rows = self.intervals
        if len(rows) == 0:
            return None
        age_days = rows["end_mjd"][-1] - (rows["start_mjd"] + rows["end_mjd"]) / 2
        fading = np.exp(-(age_days - age_days[-1]) / memory_days)
        ratio, noise = rows["fall_m"] / rows["drag_m"], rows["noise_m"] / rows["drag_m"]
        weight = fading * rows["drag_m"] / np.sum(fading * rows["drag_m"])
        middle = weighted_median(ratio, weight)
        spread = SD_PER_MEDIAN_MISS * weighted_median(np.abs(ratio - middle), weight)
        reach = _CLIP_SIGMAS * np.hypot(max(spread, _LEAST_SCATTER * abs(middle)), noise)
        beta = float(weight @ np.clip(ratio, middle - reach, middle + reach))
        # Neighbouring intervals share a set, whose error largely cancels between them.
        share = fading / np.sum(fading * rows["drag_m"])
        joined = np.append(rows["start_mjd"][1:] == rows["end_mjd"][:-1], False)
        on_ends = np.append(share - joined * np.roll(share, -1), share * ~np.roll(joined, 1))
        set_noise = np.sqrt(np.sum((on_ends * np.tile(rows["noise_m"], 2)) ** 2) / 2)
        if not beta > _LEAST_FIT_OVER_NOISE * set_noise:
            return self.fit() if np.isfinite(memory_days) else None
        count = 1 / np.sum(weight**2)
        squares = (count - 1) * (spread / beta) ** 2 + _PRIOR_INTERVALS * _TYPICAL_SCATTER**2
        scatter = float(np.sqrt(squares / (count - 1 + _PRIOR_INTERVALS)))
        beta_sd = float(np.hypot(scatter / np.sqrt(count), set_noise / beta))
        start_mjd = rows["start_mjd"][np.argmax(np.cumsum(weight) > _IGNORED_WEIGHT)]
        return BetaFit(beta, beta_sd, scatter, float(start_mjd), self.step_mjd)


def quality(scatter: float, intervals: int) -> float:
    """From 0 to 1: the history's worth as a probe of drag. A scatter of 20 % halves it, as do 4 intervals."""
    return intervals / (intervals + 4) / (1 + (scatter / 0.2) ** 2)


def mean_factor(intervals: Records, correction: DensityCorrection) -> Floats:
    """The mean of true over modelled density in each interval."""
    days = intervals["end_mjd"] - intervals["start_mjd"]
    points = np.maximum(np.ceil(days).astype(int), _POINTS_PER_INTERVAL)
    row = np.repeat(np.arange(len(days)), points)
    share = (np.arange(len(row)) - (np.cumsum(points) - points)[row] + 0.5) / points[row]
    ln_factor = correction.at(intervals["start_mjd"][row] + share * days[row], intervals["altitude_km"][row])
    by_plane = ln_plane_factor(correction.plane, intervals["start_mjd"] + days / 2, intervals["plane"])
    return np.exp(by_plane) * np.bincount(row, np.exp(ln_factor)) / points


def _latest_stretch_start(intervals: Records) -> int:
    """The first interval to fit. A short stretch borrows from those before, as a burn leaves β alone."""
    for first in np.flatnonzero(np.diff(intervals["stretch"]))[::-1] + 1:
        days = np.sum(intervals["end_mjd"][first:] - intervals["start_mjd"][first:])
        clear = (
            np.sum(intervals["fall_m"][first:]) > _LEAST_STRETCH_FALL_OVER_NOISE * intervals["noise_m"][first]
        )
        if len(intervals) - first >= _LEAST_STRETCH_INTERVALS and days >= _LEAST_STRETCH_DAYS and clear:
            return int(first)
    return 0
