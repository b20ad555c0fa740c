"""What an engine does to the members' packed orbits."""

from dataclasses import replace

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._constants import EARTH_RADIUS_M, MU_M3_S2
from orbitlife._propagation.averaged.packing import packed, unpacked
from orbitlife._propagation.density_table.axes import mean_sun_rad

# An orbit whose node turns within this share of the Sun's rate is meant to be sun-synchronous: at 550 km,
# that is an inclination given to about 0.15°.
_SUN_SYNCHRONOUS_SHARE = 0.02


def lowered(orbits: Floats, perigee_km: float) -> tuple[Floats, Floats]:
    """Return the orbits after one burn at apogee, and its Δv in m/s. A lower perigee needs none."""
    before = unpacked(orbits)
    apogee_m = before.sma_m * (1 + before.eccentricity)
    sma_m = np.minimum((apogee_m + EARTH_RADIUS_M + perigee_km * 1e3) / 2, before.sma_m)
    speed_before, speed_after = (np.sqrt(MU_M3_S2 * (2 / apogee_m - 1 / a)) for a in (before.sma_m, sma_m))
    after = replace(before, sma_m=sma_m, eccentricity=apogee_m / sma_m - 1, mean_anomaly_rad=np.pi)
    return np.where((sma_m < before.sma_m)[..., None], packed(after), orbits), speed_before - speed_after


def held(orbits: Floats, days: float) -> Floats:
    """Return the orbits later, with their size and shape kept, and a sun-synchronous one's local time."""
    before = unpacked(orbits)
    after = before.coasted(before.mjd + days)
    sun_turn_rad = mean_sun_rad(days) - mean_sun_rad(0.0)
    synchronous = abs(after.raan_rad - before.raan_rad - sun_turn_rad) < _SUN_SYNCHRONOUS_SHARE * sun_turn_rad
    return packed(
        replace(after, raan_rad=np.where(synchronous, before.raan_rad + sun_turn_rad, after.raan_rad))
    )
