"""The axes and harmonics of the density table, shared by the code that builds it and the code that reads it.

Each axis is even in a coordinate that makes the logarithm of density nearly straight. A `*_share` function
gives the place on an axis from 0 to 1, and its `*_at` partner is the inverse.
"""

import math

import numpy as np

from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._kernels import inner
from orbitlife._propagation.oblateness import Number
from orbitlife._time import J2000_MJD

LOWEST_KM = 116.0  # The table's floor: below it, NRLMSISE-00 fails in great storms.
HIGHEST_KM = 2795.0
LEAST_FLUX_SFU = 58.0
MOST_FLUX_SFU = 320.0
MOST_AP = 300.0
_LEAST_EXCESS = -0.7  # A day's flux less its mean, over the mean's excess above 40 sfu.
_MOST_EXCESS = 1.1

# Below the floor, the pattern has levels of its own at this spacing. They follow its others in the table.
LOW_LEVELS = 15
LOW_STEP_KM = 4.0
# There it is counted from this logarithm of NRLMSISE-00's global mean density over that at the floor, which
# goes on down to 40 km.
# fmt: off
LN_BELOW_FLOOR = np.array([
    0.0, 0.611, 1.283, 2.002, 2.749, 3.498, 4.234, 4.951, 5.642, 6.296,
    6.914, 7.509, 8.083, 8.626, 9.142, 9.637, 10.122, 10.612, 11.126, 11.676,
])
# fmt: on

HARMONICS = 20
SEASONS = 5


@inner
def altitude_share(altitude_km: Number) -> Number:
    return (altitude_km - 91) ** 0.5 / 47 - 5 / 47


def altitude_at(share: Number) -> Number:
    return (47 * share + 5) ** 2 + 91


@inner
def flux_share(mean_flux_sfu: Number) -> Number:
    return (mean_flux_sfu - LEAST_FLUX_SFU) / (MOST_FLUX_SFU - LEAST_FLUX_SFU)


def flux_at(share: Number) -> Number:
    return LEAST_FLUX_SFU + share * (MOST_FLUX_SFU - LEAST_FLUX_SFU)


@inner
def excess_share(flux_sfu: Number, mean_flux_sfu: Number) -> Number:
    """Return the place of a day's flux, which strays from its mean in proportion to the Sun's activity."""
    return ((flux_sfu - mean_flux_sfu) / (mean_flux_sfu - 40) - _LEAST_EXCESS) / (
        _MOST_EXCESS - _LEAST_EXCESS
    )


def daily_flux_at(share: Number, mean_flux_sfu: Number) -> Number:
    return mean_flux_sfu + (mean_flux_sfu - 40) * (_LEAST_EXCESS + share * (_MOST_EXCESS - _LEAST_EXCESS))


def heating_share(ap: Number) -> Number:
    """Return the place of ap. The model's air answers steeply to its first 20 units, and then gently."""
    return (ap - 130 * np.expm1(-ap / 11)) / (MOST_AP + 130)


def ap_at(share: Number) -> Number:
    ap = np.linspace(0, MOST_AP, 3001)
    return np.interp(share, heating_share(ap), ap)


@inner
def harmonics(x: Number, y: Number, z: Number) -> tuple[Number, ...]:
    """Return polynomials on the unit sphere, with z to the pole and x to the mean Sun's meridian."""
    z2, cos_2, sin_2 = z * z, x * x - y * y, 2 * x * y
    cos_3, sin_3 = cos_2 * x - sin_2 * y, sin_2 * x + cos_2 * y
    zonal = (z * 0 + 1, z, z2, z2 * z, z2 * z2, z2 * z2 * z2)
    diurnal = (x, y, x * z, y * z, x * z2, y * z2)
    return zonal + diurnal + (cos_2, sin_2, cos_2 * z, sin_2 * z, cos_2 * z2, sin_2 * z2, cos_3, sin_3)


@inner
def mean_sun_rad(mjd: Number) -> Number:
    """Return the right ascension of the mean Sun, which sets local time and the season."""
    return 4.894961 + (2 * math.pi / DAYS_PER_YEAR) * 1.00002136 * (mjd - J2000_MJD)


@inner
def mean_sun(mjd: float) -> tuple[float, float]:
    """Return the cosine and sine of the mean Sun's angle."""
    return math.cos(mean_sun_rad(mjd)), math.sin(mean_sun_rad(mjd))


@inner
def seasons(cosine: Number, sine: Number) -> tuple[Number, ...]:
    """Return annual and semi-annual terms, from the cosine and sine of the mean Sun's angle."""
    return cosine * 0 + 1, cosine, sine, cosine * cosine - sine * sine, 2 * cosine * sine


@inner
def plane_terms(x: Number, y: Number, z: Number) -> tuple[Number, ...]:
    """Return even terms of an orbit's normal, in the frame of `harmonics`. A circle feels no others."""
    return z * z - 1 / 3, x * x - y * y, 2 * x * y, 2 * x * z, 2 * y * z


def plane_terms_at(mjd: Number, inclination_rad: Number, raan_rad: Number) -> Number:
    """Return `plane_terms` along a last axis."""
    node, sine = raan_rad - mean_sun_rad(mjd), np.sin(inclination_rad)
    normal = np.broadcast_arrays(sine * np.sin(node), -sine * np.cos(node), np.cos(inclination_rad))
    return np.stack(plane_terms(*normal), axis=-1)


def seasons_at(mjd: Number) -> Number:
    """Return `seasons` along a last axis."""
    return np.stack(seasons(np.cos(mean_sun_rad(mjd)), np.sin(mean_sun_rad(mjd))), axis=-1)


def ln_plane_factor(weights: Number, mjd: Number, terms: Number) -> Number:
    return np.sum(seasons_at(mjd) @ weights * terms, axis=-1)
