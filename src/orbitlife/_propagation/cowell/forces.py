"""The forces in Cowell's method."""

import math
from typing import NamedTuple

from orbitlife._arrays import Floats
from orbitlife._constants import (
    ASTRONOMICAL_UNIT_M,
    EARTH_RADIUS_M,
    EARTH_ROTATION_RAD_S,
    MU_MARS_M3_S2,
    MU_MOON_M3_S2,
    MU_SUN_M3_S2,
    MU_VENUS_M3_S2,
    SOLAR_PRESSURE_N_M2,
    SUN_RADIUS_M,
)
from orbitlife._kernels import inner
from orbitlife._propagation.gravity import airspeed_m_s, altitude_of_m, gravity_m_s2
from orbitlife._propagation.vectors import Vector, dot, mix, norm, plus, turned, vector_at

_THIRD_BODY_MU = (MU_SUN_M3_S2, MU_MOON_M3_S2, MU_VENUS_M3_S2, MU_MARS_M3_S2)
_SUN_HALF_ANGLE_RAD = SUN_RADIUS_M / ASTRONOMICAL_UNIT_M
LN_VACUUM = -700.0


class Leg(NamedTuple):
    """The surroundings for up to a day of flight, in one inertial frame. Time counts from the leg's start.

    `air` has a row for each node of the predicted track, from one spacing before the start to one after the
    last air: ln(ρβ), the altitude in m, and the inverse scale height in 1/m. `bodies` holds the Sun, Moon,
    Venus and Mars as polynomials in seconds: (power, body, xyz).
    """

    air: Floats
    spacing_s: float
    bodies: Floats
    sidereal_angle_rad: float
    radiation_m2_kg: float


@inner
def air_at(leg: Leg, seconds: float, altitude_m: float) -> tuple[float, float]:
    """Return ln(ρβ) on the predicted track, and the height above that track in scale heights."""
    position = seconds / leg.spacing_s
    if position > len(leg.air) - 3 + 1e-6:
        return LN_VACUUM, 0.0
    node = min(int(position), len(leg.air) - 4)
    x = position - node
    w0, w1 = -x * (x - 1) * (x - 2) / 6, (x + 1) * (x - 1) * (x - 2) / 2
    w2, w3 = -(x + 1) * x * (x - 2) / 2, (x + 1) * x * (x - 1) / 6
    air = leg.air
    ln_drag = w0 * air[node, 0] + w1 * air[node + 1, 0] + w2 * air[node + 2, 0] + w3 * air[node + 3, 0]
    track_m = w0 * air[node, 1] + w1 * air[node + 1, 1] + w2 * air[node + 2, 1] + w3 * air[node + 3, 1]
    return ln_drag, (altitude_m - track_m) * ((1 - x) * air[node + 1, 2] + x * air[node + 2, 2])


@inner
def place_bodies(leg: Leg, seconds: float, places: Floats) -> None:
    """Fill `places` with each body's position and, in a fourth column, its μ over its distance cubed."""
    for body in range(4):
        squared = 0.0
        for axis in range(3):
            value = leg.bodies[0, body, axis] + seconds * (
                leg.bodies[1, body, axis] + seconds * leg.bodies[2, body, axis]
            )
            places[body, axis] = value
            squared += value * value
        places[body, 3] = _THIRD_BODY_MU[body] / (squared * math.sqrt(squared))


@inner
def acceleration_m_s2(leg: Leg, places: Floats, seconds: float, state: Floats) -> Vector:
    position = vector_at(state, 0)
    angle = leg.sidereal_angle_rad + EARTH_ROTATION_RAD_S * seconds
    cosine, sine = math.cos(angle), math.sin(angle)
    x, y, z = turned(position, cosine, -sine)
    gravity = turned(gravity_m_s2(x, y, z), cosine, sine)

    ln_drag, above_track = air_at(leg, seconds, altitude_of_m(position))
    wind = airspeed_m_s(position, vector_at(state, 3))
    total = mix(1.0, gravity, -0.5 * math.exp(ln_drag - above_track) * norm(wind), wind)

    for body in range(4):
        place = vector_at(places[body], 0)
        toward = mix(1.0, place, -1.0, position)
        distance, strength = norm(toward), _THIRD_BODY_MU[body]
        if body == 0:
            lit = _sunlit_share(norm(position), dot(position, toward) / distance)
            strength -= lit * leg.radiation_m2_kg * SOLAR_PRESSURE_N_M2 * ASTRONOMICAL_UNIT_M**2
        total = plus(total, mix(strength / distance**3, toward, -places[body, 3], place))
    return total


@inner
def _sunlit_share(radius_m: float, sunward_m: float) -> float:
    """Return the share of the Sun that shows, taken as linear across the penumbra."""
    if sunward_m >= 0:
        return 1.0
    clearance_m = math.sqrt(max(radius_m * radius_m - sunward_m * sunward_m, 0.0)) - EARTH_RADIUS_M
    return min(max(0.5 - 0.5 * clearance_m / (sunward_m * _SUN_HALF_ANGLE_RAD), 0.0), 1.0)
