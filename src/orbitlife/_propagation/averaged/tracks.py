"""The orbit-averaged propagator."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from orbitlife._arrays import Flags, Floats
from orbitlife._constants import EARTH_RADIUS_M, MU_M3_S2, REENTRY_ALTITUDE_KM
from orbitlife._environment.atmosphere import Atmosphere, DensityModel
from orbitlife._environment.correction import DensityCorrection
from orbitlife._propagation.averaged import packing
from orbitlife._propagation.averaged.eccentric_steps import fly_eccentric_steps
from orbitlife._propagation.averaged.packing import orbit_columns, packed, unpacked
from orbitlife._propagation.averaged.steps import (
    ORBIT_SIZE,
    WORK_SHAPE,
    fly_steps,
    integrate_drag,
    look_up_density,
)
from orbitlife._propagation.cowell.descent import DESCENT_COLUMNS, fly_descent
from orbitlife._propagation.density_table.building import daily_indices, density_table
from orbitlife._propagation.density_table.lookup import DensityInputs
from orbitlife._propagation.mean_elements import MeanElements

LONGEST_STEP_DAYS = 20.0
_TRACK_ROWS = 2048
# For an object that is flown backward, whatever its orbit was like then.
_LEAST_ECCENTRICITY_BACKWARD = 0.01

# About 20 revolutions, after which averaging is tried again: the Moon may have lifted the perigee.
_DESCENT_STEPS = 3600
_STEPS_PER_ROW = 15


def density_inputs(
    days: NDArray[np.float32],
    first_mjd: float,
    model: DensityModel,
    correction: DensityCorrection | None = None,
) -> DensityInputs:
    """Return the inputs of some `daily_indices`, whose first and last rows hold beyond their ends."""
    known = correction or DensityCorrection.none()
    return DensityInputs(
        *density_table(model),
        np.ascontiguousarray(days, np.float32),
        float(first_mjd),
        float(known.first_mjd),
        float(known.step_days),
        np.array(known.altitude_km, float),
        np.array(known.ln_factor, float, order="C"),
        np.array(known.plane, float, order="C"),
    )


def observed_inputs(atmosphere: Atmosphere, correction: DensityCorrection | None = None) -> DensityInputs:
    return density_inputs(
        daily_indices(atmosphere.weather), atmosphere.weather.first_mjd, atmosphere.model, correction
    )


def fly_track(
    inputs: DensityInputs,
    orbit: Floats,
    beta_m2_kg: float,
    radiation_m2_kg: float,
    end_mjd: float,
    longest_step_days: float = LONGEST_STEP_DAYS,
    stop_altitude_km: float = REENTRY_ALTITUDE_KM,
    coarseness: float = 1.0,
    cowell_until_mjd: float = -np.inf,
) -> tuple[Floats, bool]:
    """Return the packed orbit at every step, and whether the last is the re-entry.

    If averaging fails before `cowell_until_mjd`, Cowell's method takes over.
    """
    beta, end, stop_m = float(beta_m2_kg), float(end_mjd), stop_altitude_km * 1e3
    step_limits = float(longest_step_days), float(coarseness)
    settings = beta, float(radiation_m2_kg), end, *step_limits, stop_m, float(cowell_until_mjd)
    parts: list[Floats] = []
    work, eccentric = np.empty(WORK_SHAPE), False
    while True:
        track = np.empty((_TRACK_ROWS, ORBIT_SIZE))
        track[0] = orbit
        if eccentric:
            last, outcome = fly_eccentric_steps(inputs, track, *settings, packing.ROUND_BELOW, work)
        else:
            last, outcome = fly_steps(inputs, track, *settings, work)
        track, fell = track[: last + 1], outcome == packing.FELL
        eccentric ^= outcome == packing.CHANGED_SHAPE
        if outcome == packing.NEEDS_COWELL:
            parts.append(track[:-1])
            track, fell = fly_last_revolutions(inputs, track[-1], beta, end, stop_m)
        elif outcome == packing.FLYING and last < _TRACK_ROWS - 1:
            break
        if fell:
            break
        parts.append(track[:-1])
        orbit = track[-1]
    return (np.concatenate([*parts, track]) if parts else track), fell


def fly_eccentric_track(
    inputs: DensityInputs,
    orbit: Floats,
    beta_m2_kg: float,
    radiation_m2_kg: float,
    end_mjd: float,
    step_days: float,
) -> Floats:
    """Return an eccentric orbit at every step to an earlier or a later time, for fits.

    The track ends sooner if the perigee reaches the ground, or the orbit becomes round or leaves the Earth.
    """
    settings = float(beta_m2_kg), float(radiation_m2_kg), float(end_mjd), float(step_days), 1.0, 0.0, -np.inf
    track = np.empty((int(4 * abs(end_mjd - orbit_columns(orbit).mjd) / step_days) + _TRACK_ROWS, ORBIT_SIZE))
    track[0] = orbit
    last, _ = fly_eccentric_steps(
        inputs, track, *settings, _LEAST_ECCENTRICITY_BACKWARD, np.empty(WORK_SHAPE)
    )
    return track[: last + 1]


@dataclass(frozen=True)
class DragIntegrals:
    """Over N intervals: the fall of the semi-major axis for β = 1 m²/kg and for C_R·A/m = 1 m²/kg.

    The altitude is a mean weighted by drag.
    """

    drag_m: Floats
    sunlight_m: Floats
    altitude_km: Floats


def drag_integrals(inputs: DensityInputs, starts: MeanElements, ends: MeanElements) -> DragIntegrals:
    """Return them between known orbits, by the propagator's own rates, so that a fitted β flies true."""
    results = np.empty((np.size(starts.mjd), 3))
    integrate_drag(
        inputs, np.atleast_2d(packed(starts)), np.atleast_2d(packed(ends)), results, np.empty(WORK_SHAPE)
    )
    return DragIntegrals(*results.T)


def table_density_kg_m3(inputs: DensityInputs, mjd: Floats, position_m: Floats) -> Floats:
    density = np.empty(len(mjd))
    look_up_density(inputs, np.array(mjd), np.array(position_m, order="C"), density, np.empty(WORK_SHAPE))
    return density


def fly_last_revolutions(
    inputs: DensityInputs, orbit: Floats, beta_m2_kg: float, end_mjd: float, stop_altitude_m: float
) -> tuple[Floats, bool]:
    """Return packed orbits from `orbit` on, and whether the last is the re-entry.

    An object that is coming down has no mean orbit, so the re-entry is given as a circle through its place.
    """
    path = np.empty((_DESCENT_STEPS, DESCENT_COLUMNS))
    start = unpacked(orbit)
    path[0] = start.mjd, *start.to_state()
    parts = [orbit[None]]
    while True:
        last, fell = fly_descent(inputs, path, beta_m2_kg, end_mjd, stop_altitude_m, np.empty(WORK_SHAPE))
        rows = path[last:0:-_STEPS_PER_ROW][int(fell) :][::-1]
        orbiting = _in_orbit(rows[:, 1:])
        parts.append(packed(MeanElements.from_state(rows[orbiting, 0], rows[orbiting, 1:])))
        if not fell and orbiting[-1]:
            return np.concatenate(parts), False
        if fell or path[last, 0] >= end_mjd:
            return np.concatenate([*parts, _circle_through(path[last])[None]]), fell
        path[0] = path[last]


def _in_orbit(state_m: Floats) -> Flags:
    """Return which states have the speed to go round: a semi-latus rectum above the Earth's radius."""
    position, velocity = state_m[:, :3], state_m[:, 3:]
    squared = np.sum(position**2, 1) * np.sum(velocity**2, 1) - np.sum(position * velocity, 1) ** 2
    return squared / MU_M3_S2 > EARTH_RADIUS_M


def _circle_through(row: Floats) -> Floats:
    mjd, x, y, z, vx, vy, vz = row.tolist()
    hx, hy, hz = y * vz - z * vy, z * vx - x * vz, x * vy - y * vx
    momentum, node = math.hypot(hx, hy, hz), math.atan2(hx, -hy)
    along = x * math.cos(node) + y * math.sin(node)
    across = ((y * math.cos(node) - x * math.sin(node)) * hz + z * math.hypot(hx, hy)) / momentum
    normal = hx / momentum, hy / momentum, hz / momentum
    return np.array([mjd, math.hypot(x, y, z), 0, 0, 0, *normal, math.atan2(across, along)])
