"""Cowell's method through the density table, for the last revolutions, where averaging fails.

It is compiled whole, so that a thousand members can each have one. The forces are the zonals, drag, the Sun
and the Moon, in the frame of date.
"""

import math

from orbitlife._arrays import Floats
from orbitlife._constants import MU_M3_S2, MU_MOON_M3_S2, MU_SUN_M3_S2, SECONDS_PER_DAY
from orbitlife._kernels import kernel
from orbitlife._propagation.bodies import sun_and_moon_m, tide_m_s2
from orbitlife._propagation.density_table import lookup
from orbitlife._propagation.density_table.axes import HIGHEST_KM, mean_sun
from orbitlife._propagation.density_table.lookup import DensityInputs
from orbitlife._propagation.gravity import (
    DEGREE,
    airspeed_m_s,
    altitude_of_m,
    orders_m_s2,
)
from orbitlife._propagation.vectors import cross, mix, norm, plus, turned, unit, vector_at

# A row holds the MJD, the position and the velocity.
DESCENT_COLUMNS = 7

# The classical Runge–Kutta rule loses under a metre of altitude in a revolution with steps of this angle.
_STEP_RAD = 0.035
_MOST_SLOWING_PER_STEP = 0.05
_BODIES_HOLD_DAYS = 0.01


@kernel
def fly_descent(
    inputs: DensityInputs,
    path: Floats,
    beta_m2_kg: float,
    end_mjd: float,
    stop_altitude_m: float,
    work: Floats,
) -> tuple[int, bool]:
    """Fill `path` from the state in its first row. Return the last row, and whether it is the re-entry."""
    mjd, position, velocity = path[0, 0], vector_at(path[0], 1), vector_at(path[0], 4)
    bodies, placed_mjd = sun_and_moon_m(mjd), mjd
    altitude_m, row = altitude_of_m(position), 0
    while altitude_m > stop_altitude_m and mjd < end_mjd and row < len(path) - 1:
        seconds = _STEP_RAD * math.sqrt(norm(position) ** 3 / MU_M3_S2)
        if mjd - placed_mjd > _BODIES_HOLD_DAYS:
            bodies, placed_mjd = sun_and_moon_m(mjd + seconds / SECONDS_PER_DAY / 2), mjd
        flux, mean_flux, heating, factor = lookup.span_weather(
            inputs, mjd, mjd + seconds / SECONDS_PER_DAY, altitude_m / 1e3
        )
        sun = mean_sun(mjd)
        lookup.fill_pattern(inputs, flux, mean_flux, heating, sun, altitude_m / 1e3, work[0])
        weather = lookup.weather_cell(inputs, flux, mean_flux, heating)
        beta = beta_m2_kg * factor * lookup.plane_factor(inputs, sun, unit(cross(position, velocity)))

        moved = sped = speed = push = (0.0, 0.0, 0.0)
        for stage, (reach, weight) in enumerate(((0.0, 1 / 6), (0.5, 1 / 3), (0.5, 1 / 3), (1.0, 1 / 6))):
            place = mix(1.0, position, reach * seconds, speed)
            speed = mix(1.0, velocity, reach * seconds, push)
            wind = airspeed_m_s(place, speed)
            height_km, slowing = altitude_of_m(place) / 1e3, 0.0
            if height_km < HIGHEST_KM:
                local = turned(unit(place), sun[0], -sun[1])
                ln_density = lookup.ln_density(inputs, weather, height_km, work[0], work[0], 0.0, local)
                slowing = 0.5 * beta * math.exp(ln_density) * norm(wind)
            if stage == 0:
                seconds = min(
                    seconds, _MOST_SLOWING_PER_STEP / (slowing + 1e-30), (end_mjd - mjd) * SECONDS_PER_DAY
                )
            tides = plus(
                tide_m_s2(MU_SUN_M3_S2, bodies[0], place), tide_m_s2(MU_MOON_M3_S2, bodies[1], place)
            )
            push = mix(1.0, plus(orders_m_s2(*place, 0, DEGREE + 1), tides), -slowing, wind)
            moved, sped = mix(1.0, moved, weight * seconds, speed), mix(1.0, sped, weight * seconds, push)

        before_m, altitude_m = altitude_m, altitude_of_m(plus(position, moved))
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
