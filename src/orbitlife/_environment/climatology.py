"""The density model's usual error, over height, solar level and the decades."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from orbitlife._arrays import Floats
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._environment.correction import DensityCorrection
from orbitlife._environment.weather import SpaceWeather
from orbitlife._time import parse_time

# At the lowest knot the correction is none: the air there hardly follows the Sun, and few orbits measure it.
ALTITUDE_KNOTS_KM = np.array([150.0, 250, 325, 400, 475, 550, 625, 700, 800, 900, 1100])
FLUX_KNOTS_SFU = np.array([68.0, 80, 105, 140, 200])

# Carbon dioxide cools the thermosphere. The trend, as a share of that at 400 km, grows with height until
# helium takes over. It is counted from the middle of the fitted years, and held outside the two others.
_TREND_SHAPE = ([150.0, 250, 400, 550, 800, 1100], [0.0, 0.6, 1.0, 1.1, 0.7, 0.5])
_REFERENCE_MJD = parse_time("2015-01-01")
TREND_MJD = parse_time("1960-01-01"), parse_time("2100-01-01")
_FITTED_FROM_MJD = parse_time("2000-01-01")  # the shipped fit saw no earlier fall
_EARLIER_PACE = 0.5  # Emmert (2015) measured 2.0 % a decade in 1967 to 2005, half of what the fit finds later


@dataclass(frozen=True, eq=False)
class Climatology:
    """ln(true density / model density), and standard deviations.

    `ln_factor` (altitude, mean flux) is linear between the knots and held beyond them. `secular_trend` is its
    change in a decade at 400 km. `yearly_sd` is how far one year strays from all this, and `objects` how
    many were fitted, between the two times.
    """

    density_model: str
    ln_factor: Floats
    ln_factor_sd: Floats
    secular_trend: float
    secular_trend_sd: float
    yearly_sd: float
    objects: int
    first_mjd: float
    end_mjd: float

    def by_level(self, mean_flux_sfu: ArrayLike, altitude_km: ArrayLike) -> Floats:
        """Return all but the secular trend: a row for each flux, a column for each height."""
        return hats(mean_flux_sfu, FLUX_KNOTS_SFU) @ self.ln_factor.T @ hats(altitude_km, ALTITUDE_KNOTS_KM).T

    def by_year(self, mjd: ArrayLike, altitude_km: ArrayLike) -> Floats:
        """Return the secular trend: a row for each time, a column for each height."""
        return self.secular_trend * np.outer(decades(mjd), trend_shape(altitude_km))

    def under(self, weather: SpaceWeather) -> DensityCorrection:
        """Return the whole correction on each day of a record."""
        noon_mjd = np.arange(weather.first_mjd, weather.end_mjd) + 0.5
        ln_factor = self.by_level(weather.mean_flux_sfu, ALTITUDE_KNOTS_KM) + self.by_year(
            noon_mjd, ALTITUDE_KNOTS_KM
        )
        return DensityCorrection(float(noon_mjd[0]), 1.0, ALTITUDE_KNOTS_KM, ln_factor)


def hats(values: ArrayLike, knots: Floats) -> Floats:
    """Return each knot's weight in a linear interpolation, along a last axis."""
    return np.stack([np.interp(values, knots, unit) for unit in np.eye(len(knots))], axis=-1)  # type: ignore[arg-type]


def decades(mjd: ArrayLike) -> Floats:
    """Return how many decades' worth of the secular trend have passed since the reference."""
    held = np.clip(np.asarray(mjd, float), TREND_MJD[0], TREND_MJD[1])
    paced = np.maximum(held, _FITTED_FROM_MJD + _EARLIER_PACE * (held - _FITTED_FROM_MJD))
    return (paced - _REFERENCE_MJD) / (10 * DAYS_PER_YEAR)


def trend_shape(altitude_km: ArrayLike) -> Floats:
    return np.interp(np.asarray(altitude_km, float), *_TREND_SHAPE)
