"""A correction to the density model."""

from dataclasses import dataclass, field

import numpy as np

from orbitlife._arrays import Floats


@dataclass(frozen=True)
class DensityCorrection:
    """ln(true density / model density) on evenly spaced times and ascending altitudes.

    It is linear between knots and holds its value beyond the outer ones. Each axis has two knots or more.
    `plane` adds what depends on the latitudes and local times that an orbit passes through: it weights
    each product of a term of the season (rows) and a term of the orbit's plane (columns).
    """

    first_mjd: float
    step_days: float
    altitude_km: Floats
    ln_factor: Floats
    plane: Floats = field(default_factory=lambda: np.zeros((5, 5)))

    @classmethod
    def none(cls) -> "DensityCorrection":
        return cls(0.0, 1.0, np.array([0.0, 1.0]), np.zeros((2, 2)))

    @property
    def mjd(self) -> Floats:
        return self.first_mjd + self.step_days * np.arange(len(self.ln_factor))

    def at(self, mjd: Floats, altitude_km: Floats) -> Floats:
        times, levels = self.ln_factor.shape
        time = np.clip((mjd - self.first_mjd) / self.step_days, 0, times - 1)
        level = np.interp(altitude_km, self.altitude_km, np.arange(levels))
        row, column = np.minimum(time.astype(int), times - 2), np.minimum(level.astype(int), levels - 2)
        later, higher = time - row, level - column
        below = (1 - later) * self.ln_factor[row, column] + later * self.ln_factor[row + 1, column]
        above = (1 - later) * self.ln_factor[row, column + 1] + later * self.ln_factor[row + 1, column + 1]
        return (1 - higher) * below + higher * above
