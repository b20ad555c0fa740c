"""Where the Sun, the Moon, Venus and Mars are."""

import erfa
import numpy as np

from orbitlife._arrays import Floats
from orbitlife._constants import ASTRONOMICAL_UNIT_M, MU_M3_S2, MU_MOON_M3_S2
from orbitlife._environment.frames import TT_MINUS_UTC_DAYS
from orbitlife._time import MJD_ZERO_JD

_VENUS, _EARTH_AND_MOON, _MARS = 2, 3, 4


def third_bodies_m(mjd: Floats) -> Floats:
    """Geocentric GCRF positions (time, body, xyz), in the order Sun, Moon, Venus, Mars."""
    tt = mjd + TT_MINUS_UTC_DAYS
    moon = erfa.moon98(MJD_ZERO_JD, tt)["p"]
    planets = erfa.plan94(MJD_ZERO_JD, tt[:, None], [_VENUS, _EARTH_AND_MOON, _MARS])["p"]
    earth = planets[:, 1] - moon * MU_MOON_M3_S2 / (MU_M3_S2 + MU_MOON_M3_S2)
    return (
        np.stack([-earth, moon, planets[:, 0] - earth, planets[:, 2] - earth], axis=1) * ASTRONOMICAL_UNIT_M
    )
