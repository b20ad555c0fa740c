"""The grid of the density correction, what is believed of it beforehand, and how intervals sample it."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from orbitlife._arrays import Floats, Records

ALTITUDE_KNOTS_KM = np.array([170.0, 250, 320, 380, 430, 480, 530, 590, 660, 750, 860, 1100])

# Beforehand, ln(true/model) is an Ornstein–Uhlenbeck process in time, smooth in altitude. The thermosphere's
# base is steady, and errors of temperature grow with height until helium takes over.
MEMORY_DAYS = 60.0
_SPREAD_BY_ALTITUDE = ([150.0, 300, 500, 700, 1100], [0.08, 0.16, 0.25, 0.27, 0.25])
_CORRELATION_LN_ALTITUDE = 2.0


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
        ln_altitude, spread = np.log(ALTITUDE_KNOTS_KM), prior_spread(ALTITUDE_KNOTS_KM)
        distance = np.sqrt(3) * np.abs(ln_altitude[:, None] - ln_altitude) / _CORRELATION_LN_ALTITUDE
        matern = np.outer(spread, spread) * (1 + distance) * np.exp(-distance)
        return sparse.kron(in_time, np.tril(np.linalg.inv(np.linalg.cholesky(matern))), format="csr")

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


def _hat_area(x: Floats) -> Floats:
    """The integral of the unit hat function from its centre to x."""
    x = np.clip(x, -1, 1)
    return x - x * np.abs(x) / 2
