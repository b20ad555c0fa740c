"""The averaged propagator's compiled loops for low orbits.

Each step turns the orbit under J2, exactly, for half the step; applies all other rates, taken there, for
the whole step; and turns it for the other half.
"""

import math

from orbitlife._arrays import Floats
from orbitlife._constants import EARTH_RADIUS_M, REENTRY_ALTITUDE_KM, SECONDS_PER_DAY
from orbitlife._kernels import inner, kernel
from orbitlife._propagation.averaged import rates
from orbitlife._propagation.averaged.packing import (
    CHANGED_SHAPE,
    ECCENTRIC_ABOVE,
    FELL,
    FLYING,
    NEEDS_COWELL,
    averaging_fails,
)
from orbitlife._propagation.density_table import lookup
from orbitlife._propagation.density_table.axes import HARMONICS, mean_sun
from orbitlife._propagation.density_table.lookup import DensityInputs
from orbitlife._propagation.gravity import altitude_of_m
from orbitlife._propagation.oblateness import secular_rates_rad_s
from orbitlife._propagation.vectors import (
    Vector,
    cross,
    dot,
    mix,
    norm,
    plus,
    scaled,
    turned,
    unit,
    vector_at,
)

# `packing.OrbitColumns` names the columns of a packed orbit.
ORBIT_SIZE = 9
WORK_SHAPE = (2, HARMONICS)
# The cosine and sine of the turn of the node, and of the perigee.
Turn = tuple[float, float, float, float]

# The midpoint rule errs by a 24th of the square of the fall in scale heights.
_FALL_PER_STEP = 0.15
# Radians of J2's turn in a step: the height of an eccentric orbit's perigee depends on its latitude.
_TURN_IF_ROUND = 1.3
_TURN_IF_ECCENTRIC = 0.5
_TURN_NEAR_THE_END = 0.05
_SHORTEST_STEP_DAYS = 1e-5
_NEAR_THE_END_M = 15e3
# On an eccentric orbit, a fall of this share of a·e changes the drag about as a scale height does.
_SWING_AS_SCALE = 0.3
# The first step has no earlier rates to place its middle, and is taken again if it fell by more than this.
_MOST_FIRST_SURPRISE = 0.01
_TYPICAL_ALTITUDE_KM = 400.0  # The weather's mean over a link is taken at this height.
_MOST_LINK_FALL = 8.0  # No link falls through more e-folds.
# An orbit that falls a scale height in less than this, 17 s, is down.
_PLUNGE_DAYS = 2e-4
# A step that is less than this share of the flight so far may fall further: its error hardly counts.
_SLIGHT_SHARE = 0.001
_FALL_PER_SLIGHT_STEP = 0.6


@kernel
def fly_steps(
    inputs: DensityInputs,
    track: Floats,
    beta_m2_kg: float,
    radiation_m2_kg: float,
    end_mjd: float,
    longest_step_days: float,
    coarseness: float,
    stop_altitude_m: float,
    cowell_until_mjd: float,
    work: Floats,
) -> tuple[int, int]:
    """Fill `track` from the orbit in its first row, until the end, the re-entry or the last row.

    Return the index of the last row filled, and why the loop stopped.
    `coarseness` scales the limits on a step. Until `cowell_until_mjd`, the loop stops where averaging fails.
    """
    mjd, sma, e_vector, normal = orbit_in(track[0])
    row = 0
    sma_rate = swing_rate = 0.0
    wanted_days = longest_step_days
    lowest_m = sma * (1 - norm(e_vector)) - EARTH_RADIUS_M
    while mjd < end_mjd and row < len(track) - 1:
        e = norm(e_vector)
        if e > ECCENTRIC_ABOVE:
            return row, CHANGED_SHAPE
        scale_m = rates.rough_scale_height_m(sma * (1 - e) - EARTH_RADIUS_M)
        node_rate, perigee_rate, _ = secular_rates_rad_s(sma, e, normal[2])
        turn = _TURN_IF_ROUND if sma * e < 0.5 * scale_m else _TURN_IF_ECCENTRIC
        if lowest_m < max(stop_altitude_m, REENTRY_ALTITUDE_KM * 1e3) + _NEAR_THE_END_M:
            turn = _TURN_NEAR_THE_END
        days = min(
            wanted_days, coarseness * turn / (max(abs(perigee_rate), 0.5 * abs(node_rate)) * SECONDS_PER_DAY)
        )
        until = min(mjd + max(days, _SHORTEST_STEP_DAYS), end_mjd)
        seconds = (until - mjd) * SECONDS_PER_DAY

        # Drag's last rates say where the middle of the step is.
        middle_sma = sma + sma_rate * seconds / 2
        middle_e = max(sma * e + swing_rate * seconds / 2, 0.0) / middle_sma
        node_rate, perigee_rate, anomaly_rate = secular_rates_rad_s(middle_sma, middle_e, normal[2])
        half_turn = turn_of(node_rate * seconds / 2, perigee_rate * seconds / 2)
        e_turned, middle_normal = _precessed(e_vector, normal, half_turn)
        middle_e_vector = scaled(middle_e / max(e, 1e-30), e_turned)
        drag_sma, drag_e, drag_tilt, lowest_m = rates.drag_rates(
            inputs, mjd, until, middle_sma, middle_e_vector, middle_normal, work
        )
        new_swing_rate = beta_m2_kg * (
            drag_sma * middle_e + middle_sma * dot(drag_e, e_turned) / max(e, 1e-30)
        )
        surprise_m = (beta_m2_kg * drag_sma - sma_rate) * seconds
        sma_rate, swing_rate = beta_m2_kg * drag_sma, new_swing_rate
        perigee_rate_m_s = sma_rate - swing_rate if sma * e > scale_m else sma_rate
        pace = max(
            abs(perigee_rate_m_s) / scale_m, abs(sma_rate) / max(scale_m, _SWING_AS_SCALE * sma * e), 1e-30
        )
        scale_days = 1 / (pace * SECONDS_PER_DAY)
        slight_days = min(_SLIGHT_SHARE * (mjd - track[0, 0]), _FALL_PER_SLIGHT_STEP * scale_days)
        wanted_days = min(coarseness * max(_FALL_PER_STEP * scale_days, slight_days), longest_step_days)
        too_long = until - mjd > 2 * max(wanted_days, _SHORTEST_STEP_DAYS)
        if too_long or (
            row == 0
            and abs(surprise_m) > _MOST_FIRST_SURPRISE * max(scale_m, sma * e)
            and days > _SHORTEST_STEP_DAYS
        ):
            wanted_days = min(wanted_days, until - mjd)
            continue
        period_s = 2 * math.pi / anomaly_rate
        if mjd < cowell_until_mjd and averaging_fails(
            pace * period_s, -perigee_rate_m_s * period_s, lowest_m - stop_altitude_m
        ):
            return row, NEEDS_COWELL
        if not scale_days > _PLUNGE_DAYS:
            return end_in_plunge(track, row, _PLUNGE_DAYS)

        middle_mjd = (mjd + until) / 2
        sun, sun_au = rates.sun_direction(middle_mjd)
        zonal_e, zonal_tilt = rates.zonal_rates(middle_sma, middle_e_vector, middle_normal)
        tidal_e, tidal_tilt = rates.tidal_rates(
            middle_mjd, until - mjd, sun, middle_sma, middle_e_vector, middle_normal
        )
        light_sma, light_e = rates.sunlight_rates(sun, sun_au, middle_sma, middle_e_vector, middle_normal)
        # J3 pushes along the node while the perigee turns, so part of the push cancels within the step.
        half_angle = max(abs(perigee_rate) * seconds / 2, 1e-9)
        e_rate = plus(
            mix(math.sin(half_angle) / half_angle, zonal_e, 1.0, tidal_e),
            mix(beta_m2_kg, drag_e, radiation_m2_kg, light_e),
        )
        tilt = mix(1.0, plus(zonal_tilt, tidal_tilt), beta_m2_kg, drag_tilt)
        normal = tilted = unit(mix(1.0, middle_normal, seconds, tilt))
        e_vector = mix(1.0, e_turned, seconds, e_rate)
        e_vector, normal = _precessed(mix(1.0, e_vector, -dot(e_vector, normal), normal), normal, half_turn)
        sma += (sma_rate + radiation_m2_kg * light_sma) * seconds

        row += 1
        orbit = track[row]
        orbit[0], orbit[1] = until, sma
        orbit[2], orbit[3], orbit[4] = e_vector
        orbit[5], orbit[6], orbit[7] = normal
        # A slight tilt can swing a nearly equatorial orbit's node right round, and must not carry the object.
        swing = math.atan2(
            middle_normal[0] * tilted[1] - middle_normal[1] * tilted[0],
            middle_normal[0] * tilted[0] + middle_normal[1] * tilted[1],
        )
        orbit[8] = track[row - 1, 8] + (perigee_rate + anomaly_rate) * seconds - swing * normal[2]
        fall_m = max(-perigee_rate_m_s * seconds, 1e-9)
        if not lowest_m - fall_m / 2 > stop_altitude_m:
            share = min(max(0.5 + (lowest_m - stop_altitude_m) / fall_m, 0.01), 1.0)
            for column in (0, 1, 8):
                orbit[column] = track[row - 1, column] + share * (orbit[column] - track[row - 1, column])
            return row, FELL
        mjd = until
    return row, FLYING


@kernel
def integrate_drag(
    inputs: DensityInputs, starts: Floats, ends: Floats, results: Floats, work: Floats
) -> None:
    """For each pair of packed orbits, follow a path from one to the other and fill a row of `results`.

    The columns are the fall of the semi-major axis in m for β = 1, its fall for C_R·A/m = 1, and the
    drag-weighted altitude in km.
    """
    for pair in range(len(starts)):
        start_mjd, start_sma, start_e, start_normal = orbit_in(starts[pair])
        end_mjd, end_sma, end_e, end_normal = orbit_in(ends[pair])
        span_days = end_mjd - start_mjd
        node_rate, perigee_rate, _ = secular_rates_rad_s(
            (start_sma + end_sma) / 2, norm(start_e), start_normal[2]
        )
        flux, mean_flux, heating, _ = lookup.span_weather(inputs, start_mjd, end_mjd, _TYPICAL_ALTITUDE_KM)
        weather = lookup.weather_cell(inputs, flux, mean_flux, heating)
        start_km = rates.drag_altitude_km(start_sma, norm(start_e), start_normal[2])
        end_km = rates.drag_altitude_km(end_sma, norm(end_e), end_normal[2])
        ln_start = lookup.ln_mean_density(inputs, weather, start_km)
        fall = min(max(lookup.ln_mean_density(inputs, weather, end_km) - ln_start, 1e-6), _MOST_LINK_FALL)
        pieces = int(span_days / 2 + 4 * fall + 4 * fall**2) + 1
        drag_m = light_m = altitude_km = total_stay = 0.0
        for piece in range(pieces):
            share = (piece + 0.5) / pieces
            # In an exponential atmosphere the orbit falls faster and faster. Where the real one is thinner
            # than that, the orbit stays longer.
            progress = -math.log1p(share * math.expm1(-fall)) / fall
            ln_air = lookup.ln_mean_density(inputs, weather, start_km + progress * (end_km - start_km))
            stay = math.exp(ln_start + progress * fall - ln_air) if fall > 0.1 else 1.0
            sma = start_sma + progress * (end_sma - start_sma)
            since, left = share * span_days * SECONDS_PER_DAY, (share - 1) * span_days * SECONDS_PER_DAY
            early_e, early_normal = _precessed(
                start_e, start_normal, turn_of(node_rate * since, perigee_rate * since)
            )
            late_e, late_normal = _precessed(
                end_e, end_normal, turn_of(node_rate * left, perigee_rate * left)
            )
            e_vector = mix(1 - progress, early_e, progress, late_e)
            normal = unit(mix(1 - share, early_normal, share, late_normal))
            mjd, half_days = start_mjd + share * span_days, span_days / pieces / 2
            sma_rate = rates.drag_rates(
                inputs, mjd - half_days, mjd + half_days, sma, e_vector, normal, work
            )[0]
            loss_m = -stay * sma_rate
            sun, sun_au = rates.sun_direction(mjd)
            drag_m += loss_m
            light_m -= stay * rates.sunlight_rates(sun, sun_au, sma, e_vector, normal)[0]
            altitude_km += loss_m * rates.drag_altitude_km(sma, norm(e_vector), normal[2])
            total_stay += stay
        seconds = span_days * SECONDS_PER_DAY / total_stay
        results[pair, 0] = drag_m * seconds
        results[pair, 1] = light_m * seconds
        results[pair, 2] = altitude_km / drag_m


@inner
def end_in_plunge(track: Floats, row: int, days: float) -> tuple[int, int]:
    """Repeat a row `days` later as the re-entry, and return what the loop returns."""
    for column in range(ORBIT_SIZE):
        track[row + 1, column] = track[row, column]
    track[row + 1, 0] += days
    return row + 1, FELL


@inner
def orbit_in(orbit: Floats) -> tuple[float, float, Vector, Vector]:
    return orbit[0], orbit[1], vector_at(orbit, 2), vector_at(orbit, 5)


@inner
def turn_of(node_rad: float, perigee_rad: float) -> Turn:
    return math.cos(node_rad), math.sin(node_rad), math.cos(perigee_rad), math.sin(perigee_rad)


@inner
def _precessed(e_vector: Vector, normal: Vector, turn: Turn) -> tuple[Vector, Vector]:
    advanced = mix(turn[2], e_vector, turn[3], cross(normal, e_vector))
    return turned(advanced, turn[0], turn[1]), turned(normal, turn[0], turn[1])


@kernel
def look_up_density(
    inputs: DensityInputs, mjd: Floats, position_m: Floats, density: Floats, work: Floats
) -> None:
    """Fill `density` from the table at points in the frame of date, with no factor or correction."""
    for point in range(len(mjd)):
        day = inputs.days[min(max(int(mjd[point] - inputs.first_mjd), 0), len(inputs.days) - 1)]
        flux, mean_flux, heating = float(day[0]), float(day[1]), float(day[2])
        position = vector_at(position_m[point], 0)
        outward, altitude_km = unit(position), altitude_of_m(position) / 1e3
        sun = mean_sun(mjd[point])
        lookup.fill_pattern(inputs, flux, mean_flux, heating, sun, altitude_km, work[0])
        weather, place = (
            lookup.weather_cell(inputs, flux, mean_flux, heating),
            turned(outward, sun[0], -sun[1]),
        )
        density[point] = math.exp(
            lookup.ln_density(inputs, weather, altitude_km, work[0], work[0], 0.0, place)
        )
