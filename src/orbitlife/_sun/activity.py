"""The Sun's *activity*: the logarithm of its flux at 1 AU above a base, which varies alike at any level."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from orbitlife._arrays import Floats, Integers
from orbitlife._environment.weather import SpaceWeather
from orbitlife._time import J2000_MJD

BASE_SFU = 50.0  # the flux above it varies by about the same share at any level
LEAST_FLUX_SFU = 64.0  # a Sun with no spots gives about 66
MOST_FLUX_SFU = 380.0  # apart from flares, the highest day on record had 383


def distance_squared_au(mjd: NDArray[Any]) -> NDArray[Any]:
    """Return the square of the Sun's distance, by the Astronomical Almanac's short formula."""
    return 1 - 0.03342 * np.cos(6.24004 + 0.01720197 * (mjd - J2000_MJD))


def flux_at_1_au_sfu(record: SpaceWeather) -> Floats:
    return record.flux_sfu * distance_squared_au(np.arange(record.first_mjd, record.end_mjd))


def activity_of(flux_sfu: NDArray[Any]) -> NDArray[Any]:
    return np.log(np.maximum(flux_sfu, LEAST_FLUX_SFU) - BASE_SFU)


def flux_of(activity: NDArray[Any]) -> NDArray[Any]:
    return np.clip(np.exp(activity) + BASE_SFU, LEAST_FLUX_SFU, MOST_FLUX_SFU)


def window_means(series: Floats, ends: Integers, edges: Integers) -> Floats:
    """Return a row for each of `ends`: the means between `edges`, which count steps back from it."""
    total = np.append(0.0, np.cumsum(series))
    return -np.diff(total[ends[:, None] - edges], axis=1) / np.diff(edges)
