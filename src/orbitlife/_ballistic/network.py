"""One robust fit of every object's β and of the density model's error.

    fall(object, interval) = β(object) · exp(c(time, altitude)) · drag integral + noise

The fit works on the ratio of the two sides, not its logarithm, so that noisy small falls do not bias it.
Each β is eliminated exactly. What is left for the field is solved by conjugate gradients, preconditioned
with the banded matrix that would hold if every β were known. Time and memory grow in step with the data.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.linalg import cho_solve_banded, cholesky_banded

from orbitlife._arrays import Floats, Integers, Records
from orbitlife._ballistic.calibration import (
    ALTITUDE_KNOTS_KM,
    FITTED_DTYPE,
    SLOW_MEMORY_DAYS,
    Calibration,
    Grid,
)
from orbitlife._ballistic.medians import SD_PER_MEDIAN_MISS
from orbitlife._ballistic.spheres import check_spheres, listed_beta_sd
from orbitlife._ballistic.steps import STEP_IF_CALIBRATED, step_starts
from orbitlife._environment.correction import DensityCorrection
from orbitlife._propagation.density_table.axes import seasons_at

_MOST_ITERATIONS = 2000

TIME_STEP_DAYS = 2.0

# A longer interval says little about when the air was dense, and would widen the matrix's band.
_LONGEST_INTERVAL_DAYS = 40.0
# Steps in β show only once the field has settled, and again once it has settled to those steps.
_ITERATIONS = 8
_SPLITTING_ITERATIONS = (3, 5)
_ROUGH_TOLERANCE = 0.03  # The solver's relative tolerance on the way.
_FINAL_TOLERANCE = 1e-3  # And in the last step.
# The figures below were set on the sample of 2022 to 2026: see docs/validation.md.
_CAUCHY_WIDTH = 1.2
_TYPICAL_SCATTER = 0.1
_LEAST_SCATTER = 0.008
_PRIOR_INTERVALS = 3  # The typical scatter counts as this many intervals.
# An interval whose noise is this share of its fall has twice the variance of a noiseless one.
_NOISE_THAT_DOUBLES = 0.1
_ERROR_SAMPLES = 32
_PLANE_SD = 0.01


class NormalEquations:
    """For `sampling @ field + level[segment] ≈ data`, with priors of zero on the field and on some levels."""

    def __init__(
        self,
        sampling: sparse.csr_array,
        segment: Integers,
        weight: Floats,
        whitening: sparse.csr_array,
        level_precision: Floats,
    ) -> None:
        self._sampling, self._segment, self._weight = sampling, segment, weight
        self._whitening, self._level_precision = whitening, level_precision
        rows = np.arange(len(segment) + 1, dtype=np.int32)
        weighted = sampling.multiply(weight[:, None]).tocsr()
        membership = sparse.csr_array(
            (np.ones(len(segment)), segment.astype(np.int32), rows),
            shape=(len(segment), len(level_precision)),
        )
        self._coupling = (membership.T.tocsr() @ weighted).tocsr()
        self._level_weight = np.bincount(segment, weight, len(level_precision)) + level_precision + 1e-12
        self._known_levels = (sampling.T.tocsr() @ weighted + whitening.T @ whitening).tocsr()
        self._factor = _banded_cholesky(self._known_levels)

    def solve(
        self, data: Floats, level_prior: Floats, guess: Floats, tolerance: float
    ) -> tuple[Floats, Floats]:
        """The field and the levels."""
        on_field, on_levels = self._projected(self._weight * data)
        on_levels += self._level_precision * level_prior
        field, levels = self._solve(on_field[:, None], on_levels[:, None], guess[:, None], tolerance)
        return field[:, 0], levels[:, 0]

    def errors(self, count: int, random: np.random.Generator, inflation: Floats) -> tuple[Floats, Floats]:
        """Columns of errors of the field and the levels, drawn by solving for perturbed data and priors.

        `inflation` scales each row's noise, for what weights leave out: that residuals come in runs.
        """
        noise = inflation * np.sqrt(self._weight)
        drawn = [self._projected(noise * random.standard_normal(len(noise))) for _ in range(count)]
        on_field, on_levels = (np.column_stack(columns) for columns in zip(*drawn, strict=True))
        on_field += self._whitening.T @ random.standard_normal(on_field.shape)
        on_levels += np.sqrt(self._level_precision)[:, None] * random.standard_normal(on_levels.shape)
        return self._solve(on_field, on_levels, np.zeros_like(on_field), 3e-3)

    def _projected(self, values: Floats) -> tuple[Floats, Floats]:
        on_levels = np.bincount(self._segment, values, len(self._level_weight))
        return self._sampling.T @ values, on_levels.astype(float)

    def _solve(
        self, on_field: Floats, on_levels: Floats, guess: Floats, tolerance: float
    ) -> tuple[Floats, Floats]:
        per_level = 1 / self._level_weight[:, None]

        def reduced(field: Floats) -> Floats:
            return self._known_levels @ field - self._coupling.T @ (per_level * (self._coupling @ field))

        field = guess.copy()
        residual = on_field - self._coupling.T @ (per_level * on_levels) - reduced(field)
        direction, last_size = np.zeros_like(field), np.ones(field.shape[1])
        for _ in range(_MOST_ITERATIONS):
            smoothed = cho_solve_banded((self._factor, False), residual, check_finite=False)
            size = np.sum(residual * smoothed, axis=0)
            # `size` is in units of χ², so the test means the same for any amount of data.
            if size.max() < tolerance**2:
                break
            direction = smoothed + size / last_size * direction
            response = reduced(direction)
            stride = size / np.maximum(np.sum(direction * response, axis=0), 1e-300)
            field += stride * direction
            residual -= stride * response
            last_size = np.maximum(size, 1e-300)
        return field, per_level * (on_levels - self._coupling @ field)


def _banded_cholesky(matrix: sparse.csr_array) -> Floats:
    upper = sparse.triu(matrix, format="coo")
    width = int((upper.col - upper.row).max())
    bands = np.zeros((width + 1, matrix.shape[0]))
    bands[width + upper.row - upper.col, upper.col] = upper.data
    return cholesky_banded(bands, check_finite=False)


def fit_network(
    intervals: Records,
    spheres: Mapping[int, float],
    density_model: str = "nrlmsise00",
    time_step_days: float = TIME_STEP_DAYS,
    set_spheres_aside: bool = True,
    by_plane: bool = True,
) -> Calibration | None:
    """Return the fit to cleaned intervals, sorted by object and time; None if none is usable."""
    usable = _usable(intervals)
    if len(usable) == 0:
        return None
    fit = _Fit(usable, Grid.covering(usable, time_step_days), set(spheres))
    for iteration in range(_ITERATIONS):
        if iteration in _SPLITTING_ITERATIONS:
            fit.split_at_steps()
        fit.iterate()
        if by_plane:
            fit.refit_plane()

    objects = fit.objects(fit.own_sd())
    known = objects[np.isin(objects["norad_id"], list(spheres))]
    fitted = {int(row["norad_id"]): (np.log(row["beta_m2_kg"]), row["beta_sd"]) for row in known}
    verdicts, ln_scale = check_spheres(spheres, fitted, set_spheres_aside)
    if np.isfinite(ln_scale):
        fit.anchor(verdicts[verdicts["verdict"] == "used"], listed_beta_sd(verdicts), ln_scale)
    field_sd, level_sd = fit.posterior_sd(fit.iterate(_FINAL_TOLERANCE))
    grid = fit.grid
    ln_factor = (fit.field + fit.prior_mean).reshape(grid.shape)
    correction = DensityCorrection(grid.first_mjd, grid.step_days, ALTITUDE_KNOTS_KM, ln_factor, fit.plane)
    return Calibration(
        correction, field_sd.reshape(grid.shape), fit.objects(level_sd), verdicts, ln_scale, density_model
    )


def _usable(intervals: Records) -> Records:
    """The short intervals of objects that are seen to fall."""
    short = intervals[intervals["end_mjd"] - intervals["start_mjd"] <= _LONGEST_INTERVAL_DAYS]
    owner = np.unique(short["norad_id"], return_inverse=True)[1]
    fall_m, noise_m = np.bincount(owner, short["fall_m"]), np.sqrt(np.bincount(owner, short["noise_m"] ** 2))
    return short[((fall_m > 3 * noise_m) & (_medians(short["fall_m"], owner) > 0))[owner]]


def _medians(values: Floats, group: Integers) -> Floats:
    return pd.Series(values).groupby(group).median().to_numpy()


class _Fit:
    """The state of the iteration. A segment is a run of one object's intervals with one β, its level."""

    _levels: Floats
    _level_precision: Floats
    _level_prior: Floats

    def __init__(self, intervals: Records, grid: Grid, unchanging: set[int]) -> None:
        self.intervals, self.grid, self._unchanging = intervals, grid, unchanging
        self._sampling, self._whitening = grid.sampling(intervals), grid.whitening()
        self._ids, self._firsts, self._owner = np.unique(
            intervals["norad_id"], return_index=True, return_inverse=True
        )
        self._apparent = intervals["fall_m"] / intervals["drag_m"]
        self.field, self.prior_mean = np.zeros((2, self._sampling.shape[1]))
        self.plane, self._by_plane = DensityCorrection.none().plane, np.zeros(len(intervals))
        self._seasons = seasons_at((intervals["start_mjd"] + intervals["end_mjd"]) / 2)
        self._set_segments(self._owner)

    def iterate(self, tolerance: float = _ROUGH_TOLERANCE) -> NormalEquations:
        """Return the equations of one Gauss–Newton step, which is taken with the weights renewed."""
        residual, weight = self._weighted_residuals()
        equations = NormalEquations(
            self._sampling, self._segment, weight, self._whitening, self._level_precision
        )
        data = self._sampling @ self.field + self._levels[self._segment] + np.clip(residual, -1, 1)
        self.field, self._levels = equations.solve(data, self._level_prior, self.field, tolerance)
        return equations

    def refit_plane(self) -> None:
        """Fit the terms of the orbit's plane to what the field leaves, as far as no level can absorb them."""
        residual, weight = self._weighted_residuals()
        weight /= self._inflation() ** 2
        terms = (self._seasons[:, :, None] * self.intervals["plane"][:, None, :]).reshape(len(weight), -1)
        totals = np.bincount(self._segment, weight)
        for column in terms.T:
            column -= (np.bincount(self._segment, weight * column) / totals)[self._segment]
        prior = np.eye(self.plane.size) / _PLANE_SD**2
        pull = terms.T @ (weight * np.clip(residual, -1, 1)) - prior @ self.plane.ravel()
        change = np.linalg.solve((terms.T * weight) @ terms + prior, pull)
        self.plane = self.plane + change.reshape(self.plane.shape)
        before = self._by_plane
        self._by_plane = np.sum(self._seasons @ self.plane * self.intervals["plane"], axis=1)
        self._levels -= np.bincount(self._segment, weight * (self._by_plane - before)) / totals

    def split_at_steps(self) -> None:
        begins = np.zeros(len(self._owner), int)
        begins[self._firsts] = 1
        for norad_id, first, ratio in zip(
            self._ids, self._firsts, np.split(self._corrected(), self._firsts[1:]), strict=True
        ):
            if norad_id not in self._unchanging:
                begins[first + step_starts(ratio, STEP_IF_CALIBRATED)] = 1
        self._set_segments(np.cumsum(begins) - 1)

    def anchor(self, spheres: Records, listed_sd: float, ln_scale: float) -> None:
        """Move to the spheres' scale, and hold each sphere near its listed β."""
        segments = self._segment[self._firsts[np.searchsorted(self._ids, spheres["norad_id"])]]
        self._level_precision[segments] = 1 / listed_sd**2
        self._level_prior[segments] = np.log(spheres["listed_beta_m2_kg"])
        self._levels -= ln_scale
        seen = self.grid.mjd[(self._sampling.sum(axis=0).reshape(self.grid.shape) > 0).any(axis=1)]
        after = np.clip(np.searchsorted(seen, self.grid.mjd), 1, len(seen) - 1)
        away_days = np.minimum(np.abs(seen[after] - self.grid.mjd), np.abs(seen[after - 1] - self.grid.mjd))
        self.prior_mean = np.repeat(ln_scale * np.exp(-away_days / SLOW_MEMORY_DAYS), self.grid.shape[1])

    def own_sd(self) -> Floats:
        """Each level's error if the field were exact."""
        weight = self._weighted_residuals()[1]
        return np.sqrt(np.bincount(self._segment, weight * self._inflation() ** 2)) / np.bincount(
            self._segment, weight
        )

    def posterior_sd(self, equations: NormalEquations) -> tuple[Floats, Floats]:
        errors = equations.errors(_ERROR_SAMPLES, np.random.default_rng(0), self._inflation())
        return np.sqrt(np.mean(errors[0] ** 2, axis=1)), np.sqrt(np.mean(errors[1] ** 2, axis=1))

    def objects(self, level_sd: Floats) -> Records:
        lasts = np.append(self._firsts[1:], len(self._owner)) - 1
        latest = self._segment[lasts]
        rows = np.zeros(len(self._ids), FITTED_DTYPE)
        rows["norad_id"] = self._ids
        rows["beta_m2_kg"] = np.exp(self._levels[latest])
        rows["beta_sd"] = level_sd[latest]
        rows["scatter"] = SD_PER_MEDIAN_MISS * _medians(np.abs(self._weighted_residuals()[0]), self._owner)
        rows["intervals"], rows["steps"] = lasts - self._firsts + 1, latest - self._segment[self._firsts]
        rows["start_mjd"] = self.intervals["start_mjd"][np.searchsorted(self._segment, latest)]
        rows["end_mjd"] = self.intervals["end_mjd"][lasts]
        return rows

    def _corrected(self) -> Floats:
        return self._apparent * np.exp(-(self._sampling @ (self.field + self.prior_mean)) - self._by_plane)

    def _set_segments(self, segment: Integers) -> None:
        corrected = self._corrected()
        floor = 0.05 * _medians(np.abs(corrected), self._owner)[self._owner]
        self._segment, self._levels = segment, np.log(_medians(np.maximum(corrected, floor), segment))
        self._level_precision, self._level_prior = np.zeros((2, len(self._levels)))

    def _weighted_residuals(self) -> tuple[Floats, Floats]:
        """Relative residuals, and Cauchy weights on a noise level of each object's own."""
        beta = np.exp(self._levels[self._segment])
        residual = self._corrected() / beta - 1
        shape = np.hypot(
            1, self.intervals["noise_m"] / (_NOISE_THAT_DOUBLES * beta * self.intervals["drag_m"])
        )
        freedom = np.bincount(self._owner) - 1
        measured = SD_PER_MEDIAN_MISS * _medians(np.abs(residual) / shape, self._owner)
        # Few intervals can agree by chance, so their scatter leans toward a typical one.
        lean = _PRIOR_INTERVALS / (_PRIOR_INTERVALS + freedom)
        scatter = np.maximum((1 - lean) * measured + lean * _TYPICAL_SCATTER, _LEAST_SCATTER)
        sd = scatter[self._owner] * shape
        return residual, 1 / (sd**2 + (residual / _CAUCHY_WIDTH) ** 2)

    def _inflation(self) -> Floats:
        """How much more, or less, a mean of each object's residuals varies than its weights say.

        Neighbours are alike where β wanders, and opposed where they share the error of one set.
        """
        residual, weight = self._weighted_residuals()
        score = residual * np.sqrt(weight)
        products = np.append(score[1:] * score[:-1] * (np.diff(self._owner) == 0), 0)
        # The added term draws the estimate from a short history toward none.
        correlation = np.bincount(self._owner, products) / (np.bincount(self._owner, score**2) + 2)
        correlation = np.clip(correlation, -0.45, 0.9)
        variance = np.where(correlation > 0, (1 + correlation) / (1 - correlation), 1 + 2 * correlation)
        return np.sqrt(variance)[self._owner]
