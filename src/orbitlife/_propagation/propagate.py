"""One object's flight, by either method and from any kind of start."""

from dataclasses import replace
from typing import Literal

import numpy as np

from orbitlife._constants import EARTH_RADIUS_M, MU_M3_S2, REENTRY_ALTITUDE_KM
from orbitlife._environment.atmosphere import Atmosphere, DensityModel
from orbitlife._environment.correction import DensityCorrection
from orbitlife._environment.frames import gcrf_to_teme, geodetic, rotated_state
from orbitlife._environment.weather import SpaceWeather
from orbitlife._errors import InputError
from orbitlife._propagation.averaged import tracks
from orbitlife._propagation.averaged.refinement import fly_averaged
from orbitlife._propagation.cowell.legs import drag_free_elements, drag_free_sma_m, fly_cowell
from orbitlife._propagation.flight import Body, State, Trajectory
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._propagation.sgp4_orbit import sgp4_states

Method = Literal["cowell", "averaged"]
Start = State | MeanElements | np.void


def propagate(
    start: Start,
    body: Body,
    atmosphere: Atmosphere,
    days: float,
    method: Method = "cowell",
    correction: DensityCorrection | None = None,
    stop_altitude_km: float = REENTRY_ALTITUDE_KM,
) -> Trajectory:
    """Fly from a state, mean elements or an element set, for `days` or down to a geodetic altitude.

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
        trajectory = fly_cowell(_as_state(start), body, nearby, covered_days, correction, stop_altitude_km)
    else:
        trajectory = fly_averaged(
            _as_elements(start), body, nearby, covered_days, correction, stop_altitude_km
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
    tracks.drag_integrals(tracks.observed_sky(atmosphere), start, start.coasted(60001.0))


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
    if eccentricity > 0.8:
        raise InputError(
            f"the state's eccentricity is {eccentricity:.3f}, above the limit of 0.8; give it in m and m/s"
        )


def _as_state(start: Start) -> State:
    """A theory's state misses the mean orbit of the full field by 100 m or more. That offset is removed."""
    if isinstance(start, State):
        return start
    if isinstance(start, np.void):
        wanted = MeanElements.from_sets(start)
        of_date = sgp4_states(np.array([start]), np.array([wanted.mjd]))[0]
        if not np.isfinite(of_date).all():
            raise InputError("SGP4 gives no state for the element set")
    else:
        wanted, of_date = start, start.to_state()
    mjd, to_gcrf = float(wanted.mjd), gcrf_to_teme(wanted.mjd).T
    found = drag_free_elements(State(mjd, rotated_state(to_gcrf, of_date)))
    nudged = MeanElements.from_state(mjd, of_date)
    nudged = nudged.with_e_vector(nudged.e_vector(nudged) + wanted.e_vector(nudged) - found.e_vector(nudged))
    state_m = rotated_state(to_gcrf, nudged.to_state())
    stretch = wanted.sma_m / drag_free_sma_m(State(mjd, state_m))
    return State(mjd, state_m * np.repeat([stretch, stretch**-0.5], 3))


def _as_elements(start: Start) -> MeanElements:
    if isinstance(start, State):
        elements = MeanElements.from_state(start.mjd, rotated_state(gcrf_to_teme(start.mjd), start.state_m))
    else:
        elements = MeanElements.from_sets(start) if isinstance(start, np.void) else start
    if (reason := tracks.outside_limits(elements)) is not None:
        raise InputError(f"{reason} for the averaged method")
    return drag_free_elements(start) if isinstance(start, State) else elements
