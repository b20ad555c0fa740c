"""From mean elements to Cowell's method and back, for the last revolutions."""

import math

import numpy as np

from orbitlife._arrays import Flags, Floats
from orbitlife._constants import EARTH_RADIUS_M, MU_M3_S2
from orbitlife._propagation.averaged.packing import packed, unpacked
from orbitlife._propagation.averaged.steps import WORK_SHAPE
from orbitlife._propagation.cowell.descent import DESCENT_COLUMNS, fly_descent
from orbitlife._propagation.density_table.lookup import Sky
from orbitlife._propagation.mean_elements import MeanElements

# About 20 revolutions, after which averaging is tried again: the Moon may have lifted the perigee.
_STEPS = 3600
_STEPS_PER_ROW = 15


def fly_last_revolutions(
    sky: Sky, orbit: Floats, beta_m2_kg: float, end_mjd: float, stop_altitude_m: float
) -> tuple[Floats, bool]:
    """Return packed orbits from `orbit` on, and whether the last is the re-entry.

    An object that is coming down has no mean orbit, so the re-entry is given as a circle through its place.
    """
    path = np.empty((_STEPS, DESCENT_COLUMNS))
    start = unpacked(orbit)
    path[0] = start.mjd, *start.to_state()
    parts = [orbit[None]]
    while True:
        last, fell = fly_descent(sky, path, beta_m2_kg, end_mjd, stop_altitude_m, np.empty(WORK_SHAPE))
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
