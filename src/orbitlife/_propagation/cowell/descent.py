"""Cowell's method through the density table, for the last revolutions, where averaging fails.

It is compiled whole, so that a thousand members can each have one. The forces are the zonals, drag, the Sun
and the Moon, in the frame of date.
"""

import math

from orbitlife._arrays import Floats
from orbitlife._constants import EARTH_ROTATION_RAD_S, MU_M3_S2, MU_MOON_M3_S2, MU_SUN_M3_S2, SECONDS_PER_DAY
from orbitlife._kernels import inner, kernel
from orbitlife._propagation.bodies import sun_and_moon_m, tide_m_s2
from orbitlife._propagation.density_table import lookup
from orbitlife._propagation.density_table.axes import HIGHEST_KM, mean_sun_rad
from orbitlife._propagation.density_table.lookup import Sky
from orbitlife._propagation.gravity import DEGREE, geodetic_altitude_m, orders_m_s2
from orbitlife._propagation.vectors import Vector, cross, mix, norm, turned, unit

# A row holds the MJD, the position and the velocity.
DESCENT_COLUMNS = 7

# The classical Runge–Kutta rule loses under a metre of altitude in a revolution with steps of this angle.
_STEP_RAD = 0.035
_MOST_SLOWING_PER_STEP = 0.05
_BODIES_HOLD_DAYS = 0.01


@kernel
def fly_descent(
    sky: Sky, path: Floats, beta_m2_kg: float, end_mjd: float, stop_altitude_m: float, work: Floats
) -> tuple[int, bool]:
    """Fill `path` from the state in its first row. Return the last row, and whether it is the re-entry."""
    mjd, position, velocity = (
        path[0, 0],
        (path[0, 1], path[0, 2], path[0, 3]),
        (path[0, 4], path[0, 5], path[0, 6]),
    )
    bodies, placed_mjd = sun_and_moon_m(mjd), mjd
    altitude_m, row = _altitude_m(position), 0
    while altitude_m > stop_altitude_m and mjd < end_mjd and row < len(path) - 1:
        seconds = _STEP_RAD * math.sqrt(norm(position) ** 3 / MU_M3_S2)
        if mjd - placed_mjd > _BODIES_HOLD_DAYS:
            bodies, placed_mjd = sun_and_moon_m(mjd + seconds / SECONDS_PER_DAY / 2), mjd
        flux, mean_flux, heating, factor = lookup.span_weather(
            sky, mjd, mjd + seconds / SECONDS_PER_DAY, altitude_m / 1e3
        )
        sun = math.cos(mean_sun_rad(mjd)), math.sin(mean_sun_rad(mjd))
        x, y, z = turned(unit(cross(position, velocity)), sun[0], -sun[1])
        lookup.fill_pattern(sky, flux, mean_flux, heating, sun, altitude_m / 1e3, work[0])
        weather = lookup.weather_cell(sky, flux, mean_flux, heating)
        beta = beta_m2_kg * factor * lookup.plane_factor(sky, sun, x, y, z)

        moved = sped = speed = push = (0.0, 0.0, 0.0)
        for stage, (reach, weight) in enumerate(((0.0, 1 / 6), (0.5, 1 / 3), (0.5, 1 / 3), (1.0, 1 / 6))):
            place, speed = (
                mix(1.0, position, reach * seconds, speed),
                mix(1.0, velocity, reach * seconds, push),
            )
            wind = (
                speed[0] + EARTH_ROTATION_RAD_S * place[1],
                speed[1] - EARTH_ROTATION_RAD_S * place[0],
                speed[2],
            )
            height_km, slowing = _altitude_m(place) / 1e3, 0.0
            if height_km < HIGHEST_KM:
                x, y, z = turned(unit(place), sun[0], -sun[1])
                ln_density = lookup.ln_profile(sky, weather, lookup.altitude_cell(sky, height_km))
                ln_density += lookup.ln_below_table(height_km) + lookup.ln_pattern(
                    work[0], work[0], 0.0, x, y, z
                )
                slowing = 0.5 * beta * math.exp(ln_density) * norm(wind)
            if stage == 0:
                seconds = min(
                    seconds, _MOST_SLOWING_PER_STEP / (slowing + 1e-30), (end_mjd - mjd) * SECONDS_PER_DAY
                )
            tides = mix(
                1.0,
                tide_m_s2(MU_SUN_M3_S2, bodies[0], place),
                1.0,
                tide_m_s2(MU_MOON_M3_S2, bodies[1], place),
            )
            push = mix(1.0, mix(1.0, orders_m_s2(*place, 0, DEGREE + 1), 1.0, tides), -slowing, wind)
            moved, sped = mix(1.0, moved, weight * seconds, speed), mix(1.0, sped, weight * seconds, push)

        before_m, altitude_m = altitude_m, _altitude_m(mix(1.0, position, 1.0, moved))
        share = (
            1.0 if altitude_m > stop_altitude_m else (before_m - stop_altitude_m) / (before_m - altitude_m)
        )
        position, velocity = mix(1.0, position, share, moved), mix(1.0, velocity, share, sped)
        mjd = min(mjd + max(share * seconds / SECONDS_PER_DAY, 1e-10), end_mjd)
        row += 1
        path[row, 0] = mjd
        path[row, 1], path[row, 2], path[row, 3] = position
        path[row, 4], path[row, 5], path[row, 6] = velocity
    return row, not altitude_m > stop_altitude_m


@inner
def _altitude_m(position_m: Vector) -> float:
    radius = norm(position_m)
    return geodetic_altitude_m(radius, (position_m[2] / radius) ** 2)
