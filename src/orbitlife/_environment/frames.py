"""Frames, Earth orientation, and where the Sun, the Moon, Venus and Mars are.

"Of date" means TEME: z is the pole of the day. Polar motion (10 m at the surface) is left out.
"""

from functools import cache

import erfa
import numpy as np
from numpy.typing import ArrayLike

from orbitlife._arrays import Floats
from orbitlife._constants import (
    ASTRONOMICAL_UNIT_M,
    EARTH_FLATTENING,
    EARTH_RADIUS_M,
    MU_M3_S2,
    MU_MOON_M3_S2,
    SECONDS_PER_DAY,
    TT_MINUS_UTC_DAYS,
)
from orbitlife._time import MJD_ZERO_JD

_VENUS = 2
_EARTH_AND_MOON = 3
_MARS = 4


def gcrf_to_teme(mjd: ArrayLike) -> Floats:
    """Rotation matrices, one for each time."""
    tt = np.asarray(mjd, float) + TT_MINUS_UTC_DAYS
    # Both angles turn with UT1, so their difference needs no UT1.
    origin_shift = erfa.era00(MJD_ZERO_JD, mjd) - erfa.gmst82(MJD_ZERO_JD, mjd)
    return erfa.rz(origin_shift, erfa.c2i00b(MJD_ZERO_JD, tt))


def rotated_state(rotation: Floats, state_m: Floats) -> Floats:
    return (state_m.reshape(2, 3) @ rotation.T).ravel()


def sidereal_angle_rad(mjd: ArrayLike) -> Floats:
    """The angle from TEME's x axis to Greenwich, with UT1 from the IERS where it is on record."""
    table_mjd, ut1_minus_utc_s = _ut1_table()
    day = np.floor(mjd)
    offset_s = np.interp(day, table_mjd, ut1_minus_utc_s, left=0.0, right=0.0)
    return erfa.gmst82(MJD_ZERO_JD, np.asarray(mjd) + offset_s / SECONDS_PER_DAY)


def geodetic(mjd: Floats, position_m: Floats) -> tuple[Floats, Floats, Floats]:
    """Longitude and latitude in degrees and altitude in km, of positions in the frame of date."""
    right_ascension, latitude, altitude_m = erfa.gc2gde(EARTH_RADIUS_M, EARTH_FLATTENING, position_m)
    # UTC for UT1: under a second of rotation is nothing to the atmosphere.
    longitude = (right_ascension - erfa.gmst82(MJD_ZERO_JD, mjd)) % (2 * np.pi)
    return np.degrees(longitude), np.degrees(latitude), altitude_m / 1e3


@cache
def _ut1_table() -> tuple[Floats, Floats]:
    from astropy_iers_data import IERS_A_FILE

    with open(IERS_A_FILE, "rb") as table:  # noqa: PTH123
        rows = [(line[7:15], line[58:68]) for line in table if line[58:68].strip()]
    return np.array([float(day) for day, _ in rows]), np.array([float(offset) for _, offset in rows])


def third_bodies_m(mjd: Floats) -> Floats:
    """Geocentric GCRF positions (time, body, xyz), in the order Sun, Moon, Venus, Mars."""
    tt = mjd + TT_MINUS_UTC_DAYS
    moon = erfa.moon98(MJD_ZERO_JD, tt)["p"]
    planets = erfa.plan94(MJD_ZERO_JD, tt[:, None], [_VENUS, _EARTH_AND_MOON, _MARS])["p"]
    earth = planets[:, 1] - moon * MU_MOON_M3_S2 / (MU_M3_S2 + MU_MOON_M3_S2)
    return (
        np.stack([-earth, moon, planets[:, 0] - earth, planets[:, 2] - earth], axis=1) * ASTRONOMICAL_UNIT_M
    )
