"""A seeded sweep of transfer, Molniya and higher orbits, for the tests and the benchmarks."""

import numpy as np

from orbitlife._constants import EARTH_RADIUS_M
from orbitlife._environment.frames import gcrf_to_teme, rotated_state
from orbitlife._propagation.flight import Body, State
from orbitlife._propagation.mean_elements import MeanElements

# Ranges of the perigee and the apogee in km, and of the inclination in degrees.
FAMILIES = {
    "transfer": ((180, 650), (33_000, 37_000), (2, 30)),
    "Molniya": ((500, 2000), None, (62, 65)),
    "low transfer": ((135, 190), (12_000, 36_000), (5, 55)),
    "any": ((200, 1000), (8000, 50_000), (0, 180)),
    "high": ((400, 3000), (55_000, 150_000), (0, 70)),
}
# Two revolutions in a sidereal day, give or take what retired craft drift.
_MOLNIYA_SMA_KM = (26_480, 26_640)


def swept_orbit(family: str, seed: int) -> tuple[State, Body]:
    """Return a start in 1985–2017, and a body between a dense stage and a light fragment."""
    random = np.random.default_rng([list(FAMILIES).index(family), seed])
    perigees_km, apogees_km, inclinations_deg = FAMILIES[family]
    perigee_m = EARTH_RADIUS_M + 1e3 * random.uniform(*perigees_km)
    raan, arg_perigee, anomaly = random.uniform(0, 2 * np.pi, 3)
    if apogees_km is None:
        sma_m, arg_perigee = 1e3 * random.uniform(*_MOLNIYA_SMA_KM), np.radians(random.uniform(250, 320))
    else:
        sma_m = (perigee_m + EARTH_RADIUS_M + 1e3 * random.uniform(*apogees_km)) / 2
    inclination, mjd = np.radians(random.uniform(*inclinations_deg)), float(random.integers(46066, 58119))
    elements = MeanElements(mjd, sma_m, 1 - perigee_m / sma_m, inclination, raan, arg_perigee, anomaly)
    beta_m2_kg = float(np.exp(random.uniform(np.log(0.008), np.log(0.08))))
    state = State(mjd, rotated_state(gcrf_to_teme(mjd).T, elements.to_state()))
    return state, Body(beta_m2_kg, 0.55 * beta_m2_kg)
