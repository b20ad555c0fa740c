"""The simulated objects, their first orbits, and the density that they really meet."""

import numpy as np

from orbitlife._arrays import Records
from orbitlife._config.simulation import Simulation
from orbitlife._constants import EARTH_RADIUS_M
from orbitlife._environment.correction import DensityCorrection
from orbitlife._propagation.mean_elements import MeanElements

FIRST_ID = 70001
OBJECTS_PER_LAUNCH = 7

# The times are NaN for an object that does not manoeuvre, or does not come down.
TRUTH_DTYPE = np.dtype(
    [
        ("norad_id", "i8"),
        ("launch", "i8"),
        ("sphere", "?"),
        ("beta_m2_kg", "f8"),
        ("manoeuvre_mjd", "f8"),
        ("manoeuvre_km", "f8"),
        ("reentry_mjd", "f8"),
    ]
)

# Altitude, step in altitude from one object to the next, and inclination. So that the smallest catalogue
# holds both of the study's cases: a ladder that takes several waves to climb, and objects that come down.
_FIRST_LAUNCHES = np.array([[530.0, 15.0, 97.6], [385.0, 3.0, 51.6]])
_INCLINATIONS_DEG = [43.0, 51.6, 65.0, 82.5, 97.6]
_CUBESAT_BETA_M2_KG = 0.03


def draw_objects(
    settings: Simulation, start_mjd: float, random: np.random.Generator
) -> tuple[Records, MeanElements]:
    count = settings.objects
    launch, place = np.divmod(np.arange(count), OBJECTS_PER_LAUNCH)
    launches = launch[-1] + 1
    drawn = [
        random.uniform(380, 720, launches),
        random.uniform(0, 8, launches),
        random.choice(_INCLINATIONS_DEG, launches),
    ]
    base_km, step_km, inclination_deg = np.vstack([_FIRST_LAUNCHES, np.transpose(drawn)])[launch].T

    truth = np.zeros(count, TRUTH_DTYPE)
    truth["norad_id"], truth["launch"] = FIRST_ID + np.arange(count), launch
    truth["sphere"] = (place == 0) & ((launch < 5) | (launch % 20 == 0))
    truth["beta_m2_kg"] = np.round(_CUBESAT_BETA_M2_KG * random.lognormal(0, 0.35, count), 6)
    manoeuvres = (random.random(count) < settings.manoeuvring_share) & ~truth["sphere"]
    truth["manoeuvre_mjd"] = np.where(
        manoeuvres, start_mjd + random.uniform(0.2, 0.8, count) * settings.days, np.nan
    )
    truth["manoeuvre_km"] = manoeuvres * random.uniform(1, 5, count)
    truth["reentry_mjd"] = np.nan

    elements = MeanElements(
        start_mjd + random.random(count) * min(settings.set_interval_days, settings.days / 2),
        EARTH_RADIUS_M + (base_km + step_km * place) * 1e3,
        random.uniform(0.0003, 0.002, count),
        np.radians(inclination_deg + random.normal(0, 0.02, count)),
        random.uniform(0, 2 * np.pi, launches)[launch] + random.normal(0, 0.01, count),
        *random.uniform(0, 2 * np.pi, (2, count)),
    )
    return truth, elements


def draw_density_error(
    settings: Simulation, start_mjd: float, random: np.random.Generator
) -> DensityCorrection:
    """Two slow waves in time, and a tilt with altitude that swings too."""
    days, altitude_km = np.arange(settings.days + 2)[:, None], np.array([100.0, 1000.0])
    slow, quick, tilt = (np.sin(2 * np.pi * (days / period + random.random())) for period in (310, 83, 190))
    wander = 0.1 * slow + 0.05 * quick + 0.02 * tilt * (altitude_km - 500) / 100
    return DensityCorrection(start_mjd, 1.0, altitude_km, np.log(settings.density_factor) + wander)
