"""The simulated objects, the density that they really meet, and their true orbits.

The orbits follow J2 and the work done by drag, and share no integrator with the propagators under test.
"""

from dataclasses import fields, replace

import numpy as np
from scipy.special import ndtri

from orbitlife._arrays import Floats, Records
from orbitlife._config.settings import Simulation
from orbitlife._constants import (
    EARTH_RADIUS_M,
    EARTH_ROTATION_RAD_S,
    GOLDEN_SHARE,
    MU_M3_S2,
    REENTRY_ALTITUDE_KM,
    SECONDS_PER_DAY,
)
from orbitlife._environment.atmosphere import Atmosphere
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
# Of 2.2 · area / mass, for the 1,672 box-shaped satellites of 0.8 to 25 kg that ESA's DISCOS describes.
_CUBESAT_BETA_M2_KG = 0.033
_CUBESAT_LN_BETA_SD = 0.52

_SAMPLES = 8
_LONGEST_STEP_DAYS = 1.5
_LARGEST_FALL_M = 2000.0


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
    # Stratified, so that even one launch has the whole spread.
    strata = random.permuted(np.tile(np.arange(OBJECTS_PER_LAUNCH), (launches, 1)), axis=1).ravel()[:count]
    ln_beta = _CUBESAT_LN_BETA_SD * ndtri((strata + random.random(count)) / OBJECTS_PER_LAUNCH)
    truth["beta_m2_kg"] = np.round(_CUBESAT_BETA_M2_KG * np.exp(ln_beta), 6)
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


class Fleet:
    """Objects in flight, each at its own time. As in a set, the eccentricity is without J3's part."""

    def __init__(
        self, start: MeanElements, beta_m2_kg: Floats, atmosphere: Atmosphere, correction: DensityCorrection
    ) -> None:
        self.elements = MeanElements(*(np.array(getattr(start, field.name)) for field in fields(start)))
        self._beta_m2_kg, self._atmosphere, self._correction = beta_m2_kg, atmosphere, correction
        self._steps = 0
        self.fall_m_day = self._rates(self.elements, np.zeros(len(beta_m2_kg)), beta_m2_kg)[0]

    @property
    def fallen(self) -> np.ndarray:
        return np.asarray(self.elements.altitude_km <= REENTRY_ALTITUDE_KM)

    def step(self, chosen: np.ndarray, until_mjd: Floats) -> None:
        """Move the objects of the indices `chosen` one step towards their `until_mjd`."""
        now, fall_m_day = self.elements[chosen], self.fall_m_day[chosen]
        mjd = np.minimum(until_mjd, now.mjd + np.minimum(_LONGEST_STEP_DAYS, _LARGEST_FALL_M / fall_m_day))
        days = mjd - now.mjd
        midway = replace(now, sma_m=now.sma_m - fall_m_day * days / 2).coasted(now.mjd + days / 2)
        fall_m_day, turn_per_day = self._rates(midway, days, self._beta_m2_kg[chosen])
        end = midway.coasted(mjd)
        vector = end.eccentricity * np.exp(1j * end.arg_perigee_rad) + turn_per_day * days
        end = replace(
            end,
            sma_m=now.sma_m - fall_m_day * days,
            eccentricity=np.abs(vector),
            arg_perigee_rad=np.angle(vector),
            mean_anomaly_rad=(end.mean_anomaly_rad + end.arg_perigee_rad - np.angle(vector)) % (2 * np.pi),
        )
        for field in fields(end):
            getattr(self.elements, field.name)[chosen] = getattr(end, field.name)
        self.fall_m_day[chosen] = fall_m_day
        self._steps += 1

    def _rates(self, midway: MeanElements, days: Floats, beta_m2_kg: Floats) -> tuple[Floats, np.ndarray]:
        """The fall of the axis and the change of the complex eccentricity, per day, over a step."""
        # Points evenly round the orbit and evenly through the step, paired anew each time.
        place = (np.arange(_SAMPLES) + 0.5) / _SAMPLES
        orbit = MeanElements.from_sets(as_sets(midway))[:, None]
        anomaly_rad = 2 * np.pi * (3 * place + self._steps * GOLDEN_SHARE)
        mjd = (orbit.mjd + (place - 0.5) * days[:, None]).ravel()
        states_m = replace(orbit, mean_anomaly_rad=anomaly_rad).to_state().reshape(-1, 6)
        position, velocity = states_m[:, :3], states_m[:, 3:]
        air = self._atmosphere.sample(mjd, position)
        density = air.density_kg_m3 * np.exp(self._correction.at(mjd, air.altitude_km))
        flow = velocity - np.cross([0, 0, EARTH_ROTATION_RAD_S], position)
        power = density * np.linalg.norm(flow, axis=1) * (flow * velocity).sum(axis=1)
        work = power.reshape(-1, _SAMPLES) * beta_m2_kg[:, None] * SECONDS_PER_DAY * orbit.sma_m / MU_M3_S2
        true_anomaly_rad = anomaly_rad + 2 * orbit.eccentricity * np.sin(anomaly_rad)
        lever = np.exp(1j * orbit.arg_perigee_rad) * (orbit.eccentricity + np.exp(1j * true_anomaly_rad))
        squared_speed_ratio = (velocity**2).sum(axis=1).reshape(-1, _SAMPLES) * orbit.sma_m / MU_M3_S2
        return (work * orbit.sma_m).mean(axis=1), -(work * lever / squared_speed_ratio).mean(axis=1)


def as_sets(elements: MeanElements) -> Records:
    """A fleet's elements as element sets, without ids."""
    sets = elements.to_sets(0)
    sets["eccentricity"] = elements.eccentricity
    sets["arg_perigee_deg"] = np.degrees(elements.arg_perigee_rad) % 360
    sets["mean_anomaly_deg"] = np.degrees(elements.mean_anomaly_rad) % 360
    return sets
