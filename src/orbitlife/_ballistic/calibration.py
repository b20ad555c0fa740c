"""The density correction's grid and prior, what the network fit finds, and its use at other times."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from orbitlife._arrays import Floats, Records
from orbitlife._environment.correction import DensityCorrection

ALTITUDE_KNOTS_KM = np.array([170.0, 250, 320, 380, 430, 480, 530, 590, 660, 750, 860, 1100])

# Beforehand, ln(true/model) is an Ornstein–Uhlenbeck process in time, smooth in altitude. The thermosphere's
# base is steady, and errors of temperature grow with height until helium takes over.
MEMORY_DAYS = 60.0
_SPREAD_BY_ALTITUDE = ([150.0, 300, 500, 700, 1100], [0.08, 0.16, 0.25, 0.27, 0.25])
_CORRELATION_LN_ALTITUDE = 2.0

# β is that of the object's latest stretch between steps, which runs from `start_mjd` to `end_mjd`.
# `beta_sd` and `scatter` are relative: of β, and of one interval about the fit.
FITTED_DTYPE = np.dtype(
    [
        ("norad_id", "i8"),
        ("beta_m2_kg", "f8"),
        ("beta_sd", "f8"),
        ("scatter", "f8"),
        ("intervals", "i8"),
        ("steps", "i8"),
        ("start_mjd", "f8"),
        ("end_mjd", "f8"),
    ]
)

_WEEK_MEMORY_DAYS = 10.0  # The part of the model's error that passes in days.
_SEASON_MEMORY_DAYS = 150.0  # The part that passes in months.
SLOW_MEMORY_DAYS = 1000.0  # The part that follows the solar cycle.


def prior_spread(altitude_km: Floats) -> Floats:
    return np.interp(altitude_km, *_SPREAD_BY_ALTITUDE)


@dataclass(frozen=True)
class Grid:
    """Knots are numbered time first, altitude within time, which keeps the normal matrix banded."""

    first_mjd: float
    step_days: float
    times: int

    @classmethod
    def covering(cls, intervals: Records, step_days: float) -> "Grid":
        first_mjd = np.floor(intervals["start_mjd"].min() / step_days) * step_days
        return cls(float(first_mjd), step_days, int((intervals["end_mjd"].max() - first_mjd) / step_days) + 2)

    @property
    def mjd(self) -> Floats:
        return self.first_mjd + self.step_days * np.arange(self.times)

    @property
    def shape(self) -> tuple[int, int]:
        return self.times, len(ALTITUDE_KNOTS_KM)

    def whitening(self) -> sparse.csr_array:
        """The matrix that turns a field drawn from the prior into independent unit normals."""
        kept = np.exp(-self.step_days / MEMORY_DAYS)
        fresh = np.sqrt(1 - kept**2)
        diagonal = np.append(1.0, np.full(self.times - 1, 1 / fresh))
        in_time = sparse.diags_array([diagonal, np.full(self.times - 1, -kept / fresh)], offsets=[0, -1])
        spread = prior_spread(ALTITUDE_KNOTS_KM)
        covariance = np.outer(spread, spread) * matern(np.log(ALTITUDE_KNOTS_KM) / _CORRELATION_LN_ALTITUDE)
        return sparse.kron(in_time, np.tril(np.linalg.inv(np.linalg.cholesky(covariance))), format="csr")

    def sampling(self, intervals: Records) -> sparse.csr_array:
        """A row for each interval: the field's mean over its time, at its altitude."""
        start, end = (
            (intervals[name] - self.first_mjd) / self.step_days for name in ("start_mjd", "end_mjd")
        )
        counts = end.astype(int) - start.astype(int) + 2
        edges = np.append(0, np.cumsum(counts))
        row = np.repeat(np.arange(len(intervals)), counts)
        time = start.astype(int)[row] + np.arange(edges[-1]) - edges[row]
        weight = (_hat_area(end[row] - time) - _hat_area(start[row] - time)) / (end - start)[row]

        levels = len(ALTITUDE_KNOTS_KM)
        level = np.interp(intervals["altitude_km"], ALTITUDE_KNOTS_KM, np.arange(levels))
        below = np.minimum(level.astype(int), levels - 2)
        higher = (level - below)[row]
        values = np.column_stack([weight * (1 - higher), weight * higher]).ravel()
        columns = ((time * levels + below[row])[:, None] + [0, 1]).ravel().astype(np.int32)
        return sparse.csr_array(
            (values, columns, (2 * edges).astype(np.int32)), shape=(len(intervals), self.times * levels)
        )


def matern(position: Floats) -> Floats:
    """Return Matérn's correlation of order 3/2 between positions, given in correlation lengths."""
    distance = np.sqrt(3) * np.abs(position[:, None] - position)
    return (1 + distance) * np.exp(-distance)


def _hat_area(x: Floats) -> Floats:
    """The integral of the unit hat function from its centre to x."""
    x = np.clip(x, -1, 1)
    return x - x * np.abs(x) / 2


@dataclass(frozen=True)
class Calibration:
    """`ln_scale` is the mean correction that the spheres show; NaN means that none could be used.

    β is then `on_climatology`'s scale, or else on the plain model's.
    """

    correction: DensityCorrection
    correction_sd: Floats
    objects: Records
    spheres: Records
    ln_scale: float
    density_model: str
    on_climatology: bool = False

    @property
    def end_mjd(self) -> float:
        return float(self.correction.mjd[-1])

    def known_at(self, mjd: float) -> "Calibration | None":
        """Return the knots and objects dated up to `mjd`, or None if too few are."""
        times = int(np.searchsorted(self.correction.mjd, mjd, side="right"))
        if times < 2:
            return None
        return replace(
            self,
            correction=replace(self.correction, ln_factor=self.correction.ln_factor[:times]),
            correction_sd=self.correction_sd[:times],
            objects=self.objects[self.objects["end_mjd"] <= mjd],
        )

    def continued(self, anchored: bool = False) -> DensityCorrection:
        """Return the correction with both ends led back to none.

        If `anchored`, they lead to its mean: of a β fitted under it, only the product is known.
        """
        known = self.correction
        away_days = known.step_days * np.arange(1, int(5 * SLOW_MEMORY_DAYS / known.step_days))[:, None]
        fading = np.exp(-away_days / SLOW_MEMORY_DAYS) * (away_days < away_days[-1])
        lasting = known.ln_factor.mean(axis=0) if anchored else 0.0

        def beyond(ln_factor: Floats) -> Floats:
            year, season = (ln_factor[-int(days / known.step_days) - 1 :].mean(axis=0) for days in (365, 90))
            passing = (season - year) * np.exp(-away_days / _SEASON_MEMORY_DAYS)
            slow = lasting + (year - lasting) * fading
            return slow + passing + (ln_factor[-1] - season) * np.exp(-away_days / _WEEK_MEMORY_DAYS)

        whole = np.vstack([beyond(known.ln_factor[::-1])[::-1], known.ln_factor, beyond(known.ln_factor)])
        return replace(known, first_mjd=known.first_mjd - float(away_days[-1, 0]), ln_factor=whole)

    def sd_at(self, mjd: Floats, altitude_km: Floats) -> Floats:
        """Return the correction's uncertainty, which grows to the prior's away from the data."""
        inside = replace(self.correction, ln_factor=self.correction_sd).at(mjd, altitude_km)
        away_days = np.maximum(np.maximum(self.correction.first_mjd - mjd, mjd - self.end_mjd), 0)
        kept = np.exp(-2 * away_days / MEMORY_DAYS)
        return np.sqrt(kept * inside**2 + (1 - kept) * np.maximum(prior_spread(altitude_km), inside) ** 2)
