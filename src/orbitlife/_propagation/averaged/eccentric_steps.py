"""The averaged propagator's compiled loop for transfer and Molniya orbits.

It follows the perigee's radius rather than the eccentricity, since drag takes thousands of kilometres from
the axis and hardly any from the perigee. Steps are short enough to follow the Moon through its month.
"""

import math

from orbitlife._arrays import Floats
from orbitlife._constants import EARTH_RADIUS_M, MU_M3_S2, SECONDS_PER_DAY
from orbitlife._kernels import inner, kernel
from orbitlife._propagation.averaged import eccentric_rates, rates
from orbitlife._propagation.averaged.eccentric_rates import (
    NO_RATES,
    Frame,
    Rates,
    added,
    in_frame,
    vector_rates,
)
from orbitlife._propagation.averaged.packing import (
    CHANGED_SHAPE,
    FELL,
    FLYING,
    NEEDS_COWELL,
    averaging_fails,
)
from orbitlife._propagation.averaged.steps import Turn, end_in_plunge, orbit_in, turn_of
from orbitlife._propagation.bodies import frame_drift_rad_s, sun_and_moon_m
from orbitlife._propagation.density_table.lookup import DensityInputs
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
)

# The limits on a step. benchmarks/transfer_sweep.py shows what they cost in accuracy.
_LONGEST_STEP_DAYS = 3.0  # The Moon's tide repeats in 13.7 days.
_TIDE_PER_STEP = 2e-4  # It turns an orbit by about this many radians in a step.
_PERIGEE_PER_STEP = 0.4  # The perigee's move, in scale heights.
_SHRINKAGE_PER_STEP = 0.04  # The axis's fall, as a share of a·e.
_TURN_PER_STEP = 0.3  # J2's turn, in radians.
_SHORTEST_STEP_DAYS = 1e-4
# Far above the air, the perigee may also move by this share of its height there.
_CLEAR_HEIGHT_PER_STEP = 0.1
# For `averaging_fails`: a pass that takes this share of a·e counts as an e-fold of drag.
_SWING_AS_SCALE = 0.1
# An orbit that would lose its axis this many times over in one pass is down.
_PLUNGE_AXES = 5.0
# With the perigee above this, drag is left out.
_AIRLESS_M = 2500e3
# Flown backward through dense air, an orbit grows without bound.
_LARGEST_SMA_M = 200e6


@kernel
def fly_eccentric_steps(
    inputs: DensityInputs,
    track: Floats,
    beta_m2_kg: float,
    radiation_m2_kg: float,
    end_mjd: float,
    longest_step_days: float,
    coarseness: float,
    stop_altitude_m: float,
    cowell_until_mjd: float,
    least_eccentricity: float,
    work: Floats,
) -> tuple[int, int]:
    """Fill `track` as `fly_steps` does, and return the last row and the outcome. The end may be earlier."""
    mjd, sma, e_vector, normal = orbit_in(track[0])
    perigee_m = sma * (1 - norm(e_vector))
    frame = _frame(e_vector, normal)
    anomaly = track[0, 8] - _arg_perigee_rad(frame)
    onward = 1.0 if end_mjd >= mjd else -1.0
    row, primed = 0, False
    last, perigee_rate, drag_perigee_rate = NO_RATES, 0.0, 0.0
    wanted_days = _SHORTEST_STEP_DAYS
    while onward * (end_mjd - mjd) > 0 and row < len(track) - 1:
        if 1 - perigee_m / sma < least_eccentricity:
            return row, CHANGED_SHAPE
        until = end_mjd if wanted_days >= abs(end_mjd - mjd) else mjd + onward * wanted_days
        middle_mjd, half_s = (mjd + until) / 2, (until - mjd) * SECONDS_PER_DAY / 2

        # The last step's rates say where the middle of this one is.
        middle_sma = sma + last[0] * half_s
        e = 1 - (perigee_m + perigee_rate * half_s) / middle_sma
        node_rate, apse_rate, anomaly_rate = secular_rates_rad_s(middle_sma, e, frame[2][2])
        middle = _rotated(_precessed(frame, turn_of(node_rate * half_s, apse_rate * half_s)), last, half_s)
        middle_anomaly = anomaly + (anomaly_rate + 0.75 * anomaly_rate * last[0] * half_s / sma) * half_s
        now = _airless_rates(middle_mjd, middle_sma, e, middle, middle_anomaly, radiation_m2_kg)

        # Drag depends so steeply on the perigee that it waits for this step's own tides.
        perigee_rate = now[0] * (1 - e) - middle_sma * now[1]
        middle_perigee_m = perigee_m + (perigee_rate + drag_perigee_rate) * half_s
        e, lowest_m = 1 - middle_perigee_m / middle_sma, middle_perigee_m - EARTH_RADIUS_M
        scale_m, drag_rate, drag_perigee_rate = rates.rough_scale_height_m(lowest_m), 0.0, 0.0
        if lowest_m < _AIRLESS_M:
            drag_sma, drag_e, drag_tilt, lowest_m = rates.drag_rates(
                inputs,
                min(mjd, until),
                max(mjd, until),
                middle_sma,
                scaled(e, middle[0]),
                middle[2],
                work,
            )
            drag = vector_rates(middle, e, drag_sma, drag_e, drag_tilt)
            # The mean of an exponential over the step exceeds its middle value.
            beta = beta_m2_kg * (1 + min((perigee_rate * half_s / scale_m) ** 2, 1.0) / 6)
            now = added(now, beta, drag)
            drag_rate, drag_perigee_rate = beta * drag[0], beta * (drag[0] * (1 - e) - middle_sma * drag[1])
        perigee_rate += drag_perigee_rate
        last = now

        period_s = 2 * math.pi / anomaly_rate
        if mjd < cowell_until_mjd and averaging_fails(
            abs(drag_rate) * period_s / (_SWING_AS_SCALE * sma * e),
            max(-perigee_rate * period_s, 0.0),
            lowest_m - stop_altitude_m,
        ):
            return row, NEEDS_COWELL
        pace = max(
            abs(perigee_rate)
            / (_PERIGEE_PER_STEP * scale_m + _CLEAR_HEIGHT_PER_STEP * max(lowest_m - _AIRLESS_M / 2, 0.0)),
            abs(now[0]) / (_SHRINKAGE_PER_STEP * sma * e),
            max(abs(apse_rate), abs(node_rate)) / _TURN_PER_STEP,
            rates.MOON_TIDE_S2 * math.sqrt(sma**3 / MU_M3_S2) / _TIDE_PER_STEP,
            1 / (_LONGEST_STEP_DAYS * SECONDS_PER_DAY),
        )
        wanted_days = max(min(coarseness / (pace * SECONDS_PER_DAY), longest_step_days), _SHORTEST_STEP_DAYS)
        if not primed or abs(until - mjd) > 2 * wanted_days:
            primed = True
            continue
        if not abs(drag_rate) * period_s < _PLUNGE_AXES * sma:
            return end_in_plunge(track, row, onward * _SHORTEST_STEP_DAYS)

        middle_sma = sma + now[0] * half_s
        e = 1 - (perigee_m + perigee_rate * half_s) / middle_sma
        cos_i = frame[2][2] + (now[3] * middle[0][2] - now[2] * middle[1][2]) * half_s
        node_rate, apse_rate, anomaly_rate = secular_rates_rad_s(middle_sma, e, cos_i)
        half_turn = turn_of(node_rate * half_s, apse_rate * half_s)
        frame = _precessed(_rotated(_precessed(frame, half_turn), now, 2 * half_s), half_turn)
        anomaly += (anomaly_rate + now[5] - math.sqrt(1 - e * e) * now[4]) * 2 * half_s

        fall_m = max(-perigee_rate * 2 * half_s, 1e-9)
        fell = not (lowest_m - fall_m / 2 > stop_altitude_m and sma < _LARGEST_SMA_M)
        share = min(max(0.5 + (lowest_m - stop_altitude_m) / fall_m, 0.01), 1.0) if fell else 1.0
        anomaly -= (1 - share) * anomaly_rate * 2 * half_s
        sma += now[0] * 2 * half_s * share
        perigee_m += perigee_rate * 2 * half_s * share
        mjd = mjd + share * (until - mjd) if fell else until

        row += 1
        orbit = track[row]
        orbit[0], orbit[1] = mjd, sma
        orbit[2], orbit[3], orbit[4] = scaled(1 - perigee_m / sma, frame[0])
        orbit[5], orbit[6], orbit[7] = frame[2]
        orbit[8] = anomaly + _arg_perigee_rad(frame)
        if fell:
            return row, FELL
    return row, FLYING


@inner
def _airless_rates(
    mjd: float, sma_m: float, e: float, frame: Frame, anomaly_rad: float, radiation_m2_kg: float
) -> Rates:
    """Return the rates of everything but drag and J2's steady turn."""
    sun_m, moon_m = sun_and_moon_m(mjd)
    sun_m, moon_m = in_frame(frame, sun_m), in_frame(frame, moon_m)
    zonal_e, zonal_tilt = rates.zonal_rates(sma_m, scaled(e, frame[0]), frame[2])
    total = vector_rates(frame, e, 0.0, zonal_e, zonal_tilt)
    total = added(total, 1.0, eccentric_rates.j2_squared_rates(sma_m, e, frame))
    total = added(total, 1.0, eccentric_rates.tide_rates(sma_m, e, sun_m, moon_m))
    total = added(total, 1.0, eccentric_rates.resonance_rates(mjd, sma_m, e, frame, anomaly_rad))
    total = added(total, radiation_m2_kg, eccentric_rates.sunlight_rates(sma_m, e, sun_m))
    x, y, z = in_frame(frame, frame_drift_rad_s(mjd))
    return added(total, 1.0, (0.0, 0.0, x, y, z, math.sqrt(1 - e * e) * z))


@inner
def _frame(toward_perigee: Vector, normal: Vector) -> Frame:
    normal = unit(normal)
    ahead = unit(cross(normal, toward_perigee))
    return cross(ahead, normal), ahead, normal


@inner
def _precessed(frame: Frame, turn: Turn) -> Frame:
    perigee = turned(mix(turn[2], frame[0], turn[3], frame[1]), turn[0], turn[1])
    normal = turned(frame[2], turn[0], turn[1])
    return perigee, cross(normal, perigee), normal


@inner
def _rotated(frame: Frame, turning: Rates, seconds: float) -> Frame:
    """Return the frame after a small turn about its own axes, in Cayley's form."""
    x, y, z = turning[2] * seconds / 2, turning[3] * seconds / 2, turning[4] * seconds / 2
    half = mix(1.0, mix(x, frame[0], y, frame[1]), z, frame[2])
    scale = 2 / (1 + dot(half, half))
    perigee, normal = cross(half, frame[0]), cross(half, frame[2])
    return _frame(
        mix(1.0, frame[0], scale, plus(perigee, cross(half, perigee))),
        mix(1.0, frame[2], scale, plus(normal, cross(half, normal))),
    )


@inner
def _arg_perigee_rad(frame: Frame) -> float:
    return math.atan2(frame[0][2], frame[1][2])
