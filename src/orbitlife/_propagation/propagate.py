"""One object's flight, by either method and from any kind of start."""

from dataclasses import replace
from typing import Literal

import numpy as np

from orbitlife._constants import EARTH_RADIUS_M, MU_M3_S2, REENTRY_ALTITUDE_KM
from orbitlife._environment.atmosphere import Atmosphere, DensityModel
from orbitlife._environment.correction import DensityCorrection
from orbitlife._environment.frames import geodetic
from orbitlife._environment.weather import SpaceWeather
from orbitlife._errors import InputError
from orbitlife._propagation.averaged import tracks
from orbitlife._propagation.averaged.refinement import fly_averaged
from orbitlife._propagation.cowell.legs import fly_cowell
from orbitlife._propagation.flight import Body, State, Trajectory
from orbitlife._propagation.limits import MOST_ECCENTRICITY, outside_limits
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._propagation.starts import Start as Start
from orbitlife._propagation.starts import as_elements, as_state, rough_elements

Method = Literal["cowell", "averaged"]


def propagate(
    start: Start,
    body: Body,
    atmosphere: Atmosphere,
    days: float,
    method: Method = "cowell",
    correction: DensityCorrection | None = None,
    stop_altitude_km: float = REENTRY_ALTITUDE_KM,
) -> Trajectory:
    """Return the flight from a state, mean elements or an element set, for `days` or to a geodetic altitude.

    The weather must cover the flight, but not the part of `days` that lies after a re-entry.
    """
    weather = atmosphere.weather
    if isinstance(start, State):
        _check_state(start, stop_altitude_km)
    start_mjd = float(MeanElements.from_sets(start).mjd if isinstance(start, np.void) else start.mjd)
    weather.require(start_mjd, start_mjd + 1e-6)
    covered_days = min(days, weather.end_mjd - start_mjd)
    nearby = replace(atmosphere, weather=weather.around(start_mjd, start_mjd + covered_days + 2))
    if method == "cowell":
        trajectory = fly_cowell(
            as_state(start, nearby), body, nearby, covered_days, correction, stop_altitude_km
        )
    else:
        _check_orbit(rough_elements(start), stop_altitude_km)
        trajectory = fly_averaged(
            as_elements(start, nearby), body, nearby, covered_days, correction, stop_altitude_km
        )
    if trajectory.reentry_mjd is None and covered_days < days:
        weather.require(start_mjd, start_mjd + days)
    return trajectory


def compile_kernels(model: DensityModel = "nrlmsise00") -> None:
    """Fill the cache with compiled code and the density table, so that parallel jobs need not each do so."""
    start = MeanElements(60000.0, EARTH_RADIUS_M + 500e3, 0.001, 1.0)
    atmosphere = Atmosphere(SpaceWeather.constant(100, 10, 59999, 60003), model)
    propagate(start, Body(0.01), atmosphere, 0.1, "cowell")
    propagate(start, Body(0.01), atmosphere, 0.1, "averaged")
    sky = tracks.observed_sky(atmosphere)
    tracks.drag_integrals(sky, start, start.coasted(60001.0))
    plunging = MeanElements(60000.0, 2 * (EARTH_RADIUS_M + 60e3), 0.5, 1.0, mean_anomaly_rad=3.0)
    tracks.fly_track(sky, tracks.packed(plunging), 0.01, 0.0, 60001.0, cowell_until_mjd=np.inf)


def _check_state(start: State, stop_altitude_km: float) -> None:
    position, velocity = start.state_m[:3], start.state_m[3:]
    if not np.isfinite(start.state_m).all():
        raise InputError("the state must be six finite numbers")
    altitude_km = geodetic(np.array(start.mjd), position)[2]
    if not altitude_km > stop_altitude_km:
        raise InputError(
            f"the state is at an altitude of {altitude_km:,.0f} km, which is too low; give it in m and m/s"
        )
    energy = velocity @ velocity / 2 - MU_M3_S2 / np.linalg.norm(position)
    momentum = np.linalg.norm(np.cross(position, velocity))
    eccentricity = np.sqrt(max(1 + 2 * energy * (momentum / MU_M3_S2) ** 2, 0))
    if eccentricity > MOST_ECCENTRICITY:
        raise InputError(
            f"the state's eccentricity is {eccentricity:.3f}, above the limit of {MOST_ECCENTRICITY}; "
            "give it in m and m/s"
        )


def _check_orbit(elements: MeanElements, stop_altitude_km: float) -> None:
    reason = outside_limits(elements)
    if reason is None and elements.perigee_km < stop_altitude_km:
        reason = (
            f"the perigee is at {elements.perigee_km:,.0f} km, below the limit of {stop_altitude_km:.0f} km"
        )
    if reason is not None:
        raise InputError(f"{reason} for the averaged method")
