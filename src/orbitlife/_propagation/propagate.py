"""One object's flight, by either method and from any kind of start.

A theory's state misses the mean orbit of the full field: by 100 m or more in low orbit, and by kilometres in
a transfer orbit. That offset is measured on a drag-free flight and removed.
"""

from dataclasses import replace
from typing import Literal

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._constants import EARTH_RADIUS_M, MU_M3_S2, REENTRY_ALTITUDE_KM
from orbitlife._environment.atmosphere import Atmosphere, DensityModel
from orbitlife._environment.correction import DensityCorrection
from orbitlife._environment.frames import gcrf_to_teme, geodetic, rotated_state
from orbitlife._environment.weather import SpaceWeather
from orbitlife._errors import InputError
from orbitlife._propagation.averaged import tracks
from orbitlife._propagation.averaged.packing import (
    ECCENTRIC_ABOVE,
    elements_along,
    orbit_columns,
    packed,
    unpacked,
)
from orbitlife._propagation.averaged.refinement import fly_averaged
from orbitlife._propagation.cowell.drag_free import drag_free_elements, drag_free_sma_m, drag_free_states
from orbitlife._propagation.cowell.legs import fly_cowell
from orbitlife._propagation.flight import Body, State, Trajectory
from orbitlife._propagation.mean_elements import MOST_ECCENTRICITY, MeanElements, outside_limits
from orbitlife._propagation.sgp4_orbit import sgp4_states

Start = State | MeanElements | np.void

# The tesserals kick an eccentric orbit at each perigee, and it takes about a dozen kicks to show their mean.
_SAMPLES = 120
_SAMPLE_SPACING_ORBITS = 0.1309
_MOST_SAMPLED_DAYS = 10.0
_COMPARED_STEP_DAYS = 0.25

Method = Literal["cowell", "averaged"]


def rough_elements(start: Start) -> MeanElements:
    """Return mean elements by J2's theory alone."""
    if isinstance(start, State):
        return MeanElements.from_state(start.mjd, rotated_state(gcrf_to_teme(start.mjd), start.state_m))
    return MeanElements.from_sets(start) if isinstance(start, np.void) else start


def as_elements(start: Start, atmosphere: Atmosphere) -> MeanElements:
    """Return the mean elements from which the averaged method flies the same orbit as Cowell's."""
    elements = rough_elements(start)
    if not isinstance(start, State):
        return elements
    if elements.eccentricity <= ECCENTRIC_ABOVE:
        return drag_free_elements(start)
    for _ in range(2):
        elements = _shifted(elements, _excess_over_averaged(start, elements, atmosphere))
    return elements


def as_state(start: Start, atmosphere: Atmosphere) -> State:
    """Return the state from which Cowell's method flies the mean orbit of `start`."""
    if isinstance(start, State):
        return start
    wanted = rough_elements(start)
    mjd, to_gcrf = float(wanted.mjd), gcrf_to_teme(wanted.mjd).T
    if wanted.eccentricity > ECCENTRIC_ABOVE:
        nudged = wanted
        for _ in range(2):
            state = State(mjd, rotated_state(to_gcrf, nudged.to_state()))
            nudged = _shifted(nudged, -_excess_over_averaged(state, wanted, atmosphere))
        return State(mjd, rotated_state(to_gcrf, nudged.to_state()))
    of_date = (
        sgp4_states(np.array([start]), np.array([mjd]))[0]
        if isinstance(start, np.void)
        else wanted.to_state()
    )
    if not np.isfinite(of_date).all():
        raise InputError("SGP4 gives no state for the element set")
    found = drag_free_elements(State(mjd, rotated_state(to_gcrf, of_date)))
    nudged = MeanElements.from_state(mjd, of_date)
    nudged = nudged.with_e_vector(nudged.e_vector(nudged) + wanted.e_vector(nudged) - found.e_vector(nudged))
    state_m = rotated_state(to_gcrf, nudged.to_state())
    stretch = wanted.sma_m / drag_free_sma_m(State(mjd, state_m))
    return State(mjd, state_m * np.repeat([stretch, stretch**-0.5], 3))


def _excess_over_averaged(state: State, elements: MeanElements, atmosphere: Atmosphere) -> Floats:
    """Return the mean of Cowell's packed orbit from `state` less the averaged one from `elements`."""
    spacing_days = min(_SAMPLE_SPACING_ORBITS * elements.period_days, _MOST_SAMPLED_DAYS / _SAMPLES)
    mjd = state.mjd + spacing_days * np.arange(1, _SAMPLES + 1)
    inputs = tracks.observed_inputs(atmosphere)
    track = tracks.fly_eccentric_track(inputs, packed(elements), 0.0, 0.0, mjd[-1], _COMPARED_STEP_DAYS)
    mjd = mjd[: max(np.searchsorted(mjd, orbit_columns(track).mjd[-1], "right"), 1)]
    excess = packed(MeanElements.from_state(mjd, drag_free_states(state, mjd))) - packed(
        elements_along(track, mjd)
    )
    orbit_columns(excess).mean_latitude_argument_rad[:] = 0
    # Hann's window keeps a part of a period at either end out of the mean.
    return np.average(excess, axis=0, weights=np.hanning(len(mjd) + 2)[1:-1])


def _shifted(elements: MeanElements, change: Floats) -> MeanElements:
    """Return the elements with a change to their packed form, at the same mean anomaly."""
    orbit = packed(elements) + change
    normal = orbit_columns(orbit).normal
    normal /= np.linalg.norm(normal)
    return replace(unpacked(orbit), mean_anomaly_rad=elements.mean_anomaly_rad)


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
    inputs = tracks.observed_inputs(atmosphere)
    tracks.drag_integrals(inputs, start, start.coasted(60001.0))
    plunging = MeanElements(60000.0, 2 * (EARTH_RADIUS_M + 60e3), 0.5, 1.0, mean_anomaly_rad=3.0)
    tracks.fly_track(inputs, packed(plunging), 0.01, 0.0, 60001.0, cowell_until_mjd=np.inf)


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
