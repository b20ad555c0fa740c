"""One object's flight, by either method and from any kind of start."""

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
from orbitlife._propagation import averaged, oblateness
from orbitlife._propagation.cowell import drag_free_sma_m, fly_cowell
from orbitlife._propagation.flight import Body, State, Trajectory, averaging_days
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._propagation.sgp4_orbit import sgp4_states

Method = Literal["cowell", "averaged"]
Start = State | MeanElements | np.void

_CD_ALTITUDES_KM = np.array(
    [120.0, 160, 200, 250, 300, 350, 400, 450, 500, 560, 630, 700, 800, 900, 1100, 1400, 2000]
)
_CD_POINTS_PER_ORBIT = 6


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
        trajectory = _fly_averaged(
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
    averaged.drag_integrals(averaged.observed_sky(atmosphere), start, start.coasted(60001.0))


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
    if isinstance(start, State):
        return start
    elements = MeanElements.from_sets(start) if isinstance(start, np.void) else start
    mjd = float(elements.mjd)
    of_date = (
        sgp4_states(np.array([start]), np.array([mjd]))[0]
        if isinstance(start, np.void)
        else elements.to_state()
    )
    if not np.isfinite(of_date).all():
        raise InputError("SGP4 gives no state for the element set")
    state = State(mjd, rotated_state(gcrf_to_teme(mjd).T, of_date))
    # A theory's state misses the mean semi-major axis by up to 100 m in the full field. Scale it away.
    stretch = elements.sma_m / drag_free_sma_m(state)
    return State(mjd, state.state_m * np.repeat([stretch, stretch**-0.5], 3))


def _as_elements(start: Start) -> MeanElements:
    if isinstance(start, State):
        elements = MeanElements.from_state(start.mjd, rotated_state(gcrf_to_teme(start.mjd), start.state_m))
    else:
        elements = MeanElements.from_sets(start) if isinstance(start, np.void) else start
    if (reason := averaged.outside_limits(elements)) is not None:
        raise InputError(f"{reason} for the averaged method")
    return replace(elements, sma_m=drag_free_sma_m(start)) if isinstance(start, State) else elements


def _fly_averaged(
    start: MeanElements,
    body: Body,
    atmosphere: Atmosphere,
    days: float,
    correction: DensityCorrection | None,
    stop_altitude_km: float,
) -> Trajectory:
    sky = averaged.observed_sky(atmosphere, correction)
    step_days = float(np.clip(days / 400, 0.1, 5))

    def fly(orbit: Floats, end_mjd: float) -> tuple[Floats, bool]:
        return averaged.fly_track(
            sky, orbit, body.beta_m2_kg, body.radiation_m2_kg, end_mjd, step_days, stop_altitude_km
        )

    def window_sma_m(orbit: Floats) -> float:
        elements = averaged.unpacked(orbit)
        window_days = averaging_days(elements.to_state())
        halfway, fell = fly(orbit, elements.mjd + window_days / 2)
        return np.nan if fell else halfway[-1, 1] + _osculating_excess_m(elements, window_days)

    track, fell = fly(averaged.packed(start), start.mjd + days)
    if body.drag_model is not None:
        sky = averaged.observed_sky(
            atmosphere, _with_drag_coefficient(correction, body, atmosphere, track, days)
        )
        track, fell = fly(track[0], start.mjd + days)
    if fell:
        return Trajectory(track[:, 0], track[:, 1], float(track[-1, 0]), None)
    loss_m = window_sma_m(track[0]) - window_sma_m(track[-1])
    return Trajectory(track[:, 0], track[:, 1], None, float(loss_m / 1e3) if np.isfinite(loss_m) else None)


def _osculating_excess_m(elements: MeanElements, days: float) -> float:
    """Ten periods are not quite ten turns, so J2's 10 km swing leaves some metres in the mean."""
    state_m = elements.coasted(elements.mjd + days * (np.arange(400) + 0.5) / 400).to_state()
    energy = oblateness.mean_energy_m2_s2(
        elements.sma_m, elements.eccentricity, np.sin(elements.inclination_rad)
    )
    at_rest = oblateness.energy_m2_s2(*state_m[:, :3].T, 0, 0, 0)
    oblate = at_rest + MU_M3_S2 / np.linalg.norm(state_m[:, :3], axis=1)
    return float(np.mean(-MU_M3_S2 / (2 * (energy - oblate))) - elements.sma_m)


def _with_drag_coefficient(
    correction: DensityCorrection | None, body: Body, atmosphere: Atmosphere, track: Floats, days: float
) -> DensityCorrection:
    """Fold C_D over its reference into the correction, on circles in the plane that `track` flew in."""
    step_days = max(days / 400, 1.0)
    mjd = track[0, 0] + step_days * np.arange(int(days / step_days) + 2)
    flown = averaged.unpacked(track[np.minimum(np.searchsorted(track[:, 0], mjd), len(track) - 1)]).coasted(
        mjd
    )
    reach = np.searchsorted(_CD_ALTITUDES_KM, np.max(flown.perigee_km) + 80) + 1
    altitude_km = _CD_ALTITUDES_KM[: max(reach, 2)]
    turns = np.arange(_CD_POINTS_PER_ORBIT) / _CD_POINTS_PER_ORBIT
    plane = flown[:, None, None]
    # Each point has its own hour, so that the circle also averages over the day's storms and longitudes.
    circles = MeanElements(
        plane.mjd + (turns * 5 % 1 - 0.4),
        EARTH_RADIUS_M + altitude_km[:, None] * 1e3 - 1e4 * np.sin(plane.inclination_rad) ** 2,
        0.0,
        plane.inclination_rad,
        plane.raan_rad,
        mean_anomaly_rad=2 * np.pi * turns,
    )[...]
    state_m = circles.to_state().reshape(-1, 6)
    air = atmosphere.sample(circles.mjd.ravel(), state_m[:, :3])
    shape = circles.mjd.shape
    ratio = np.average(
        body.relative_cd(air, state_m).reshape(shape), axis=2, weights=air.density_kg_m3.reshape(shape)
    )
    folded = DensityCorrection(mjd[0], step_days, altitude_km, np.log(ratio))
    if correction is None:
        return folded
    mjd = np.arange(mjd[0], mjd[-1] + 1)[:, None]
    altitude_km = np.union1d(altitude_km, correction.altitude_km)
    grid = np.broadcast_arrays(mjd, altitude_km)
    return DensityCorrection(mjd[0, 0], 1.0, altitude_km, folded.at(*grid) + correction.at(*grid))
