"""What an engine does to the members' packed orbits."""

from dataclasses import replace

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._constants import EARTH_RADIUS_M, MU_M3_S2
from orbitlife._forecast.case import Phase
from orbitlife._propagation.averaged.packing import packed, unpacked
from orbitlife._propagation.density_table.axes import mean_sun_rad

# An orbit whose node turns within this share of the Sun's rate is meant to be sun-synchronous: at 550 km,
# that is an inclination given to about 0.15°.
_SUN_SYNCHRONOUS_SHARE = 0.02


def burned(orbits: Floats, phase: Phase) -> tuple[Floats, Floats]:
    """Return the orbits after the one or two impulses of Hohmann's transfer, and their Δv in m/s."""
    before = unpacked(orbits)
    low_m, high_m = before.sma_m * (1 - before.eccentricity), before.sma_m * (1 + before.eccentricity)
    perigee_m, apogee_m = (
        own_m if km is None else np.minimum(EARTH_RADIUS_M + 1e3 * km, np.inf if phase.raises else own_m)
        for own_m, km in ((low_m, phase.perigee_km), (high_m, phase.apogee_km))
    )
    perigee_m = np.minimum(perigee_m, apogee_m)
    # The perigee is moved from the higher of the two apogees, where that costs least.
    top_m, bottom_m = np.maximum(high_m, apogee_m), np.where(apogee_m > high_m, low_m, perigee_m)
    delta_v_m_s = _impulse_m_s(top_m, low_m, perigee_m) + _impulse_m_s(bottom_m, high_m, apogee_m)
    sma_m = (perigee_m + apogee_m) / 2
    after = replace(before, sma_m=sma_m, eccentricity=apogee_m / sma_m - 1, mean_anomaly_rad=np.pi)
    return np.where((delta_v_m_s > 0)[..., None], packed(after), orbits), delta_v_m_s


def _impulse_m_s(radius_m: Floats, before_m: Floats, after_m: Floats) -> Floats:
    """Return the Δv at one apsis that moves the other."""
    speeds = [np.sqrt(2 * MU_M3_S2 * (1 / radius_m - 1 / (radius_m + each))) for each in (before_m, after_m)]
    return np.abs(speeds[1] - speeds[0])


def held(orbits: Floats, days: float) -> Floats:
    """Return the orbits later, with their size and shape kept, and a sun-synchronous one's local time."""
    before = unpacked(orbits)
    after = before.coasted(before.mjd + days)
    sun_turn_rad = mean_sun_rad(days) - mean_sun_rad(0.0)
    synchronous = abs(after.raan_rad - before.raan_rad - sun_turn_rad) < _SUN_SYNCHRONOUS_SHARE * sun_turn_rad
    return packed(
        replace(after, raan_rad=np.where(synchronous, before.raan_rad + sun_turn_rad, after.raan_rad))
    )
