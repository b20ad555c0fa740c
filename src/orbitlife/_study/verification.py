"""The verification orbit: SGP4, switching sets midway between epochs."""

import numpy as np

from orbitlife._arrays import Records
from orbitlife._constants import MU_M3_S2
from orbitlife._errors import InputError
from orbitlife._propagation.sgp4_orbit import sgp4_states
from orbitlife._study.windows import REACH_DAYS
from orbitlife._time import format_date

_ORBITS = 10
_SAMPLES = 24 * _ORBITS


def averaging_days(sets: Records) -> float:
    return _ORBITS / float(sets["mean_motion_rev_day"][0])


def verification_sma_m(sets: Records, centre_mjd: float) -> float:
    """The osculating semi-major axis, averaged over the ten orbits about a time."""
    mjd = centre_mjd + np.linspace(-0.5, 0.5, _SAMPLES) * averaging_days(sets)
    states_m = sgp4_states(sets, mjd, REACH_DAYS + averaging_days(sets))
    if np.isnan(states_m).any():
        raise InputError(f"SGP4 gives no verification orbit on {format_date(centre_mjd)}")
    sma_m = 1 / (2 / np.linalg.norm(states_m[:, :3], axis=1) - (states_m[:, 3:] ** 2).sum(axis=1) / MU_M3_S2)
    # J2 swings the axis by 9 km. Without the taper, a period off by a thousandth would leave 9 m of that.
    return float(np.average(sma_m, weights=np.hanning(_SAMPLES)))
