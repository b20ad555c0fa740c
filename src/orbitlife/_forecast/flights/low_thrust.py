"""A spiral to a target orbit, while drag acts.

Each step gives half its Δv, coasts under the averaged forces, and gives the other half. The Δv that is left
is Edelbaum's (1961): the change of circular speed, in quadrature with what the eccentricity needs.
"""

import math
from typing import NamedTuple

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._constants import DAYS_PER_YEAR, EARTH_RADIUS_M, MU_M3_S2, SECONDS_PER_DAY
from orbitlife._forecast.case import Phase
from orbitlife._forecast.flights.falls import Fall
from orbitlife._kernels import inner, kernel
from orbitlife._propagation.averaged.packing import FELL
from orbitlife._propagation.averaged.steps import ORBIT_SIZE, WORK_SHAPE, fly_steps
from orbitlife._propagation.density_table.lookup import DensityInputs

LONGEST_SPIRAL_DAYS = 25 * DAYS_PER_YEAR  # a thrust that has not arrived by then is switched off
_SPEED_PER_ECCENTRICITY = 2 / 3  # of the circular speed, for thrust across the apsides (Burt 1967)
_ROUND_SWING_M = 20e3  # J3 alone gives a·e about this much, so a spiral to a circle leaves it alone
_STEP_M_S = 6.0  # about 10 km of height
_STEP_DAYS = 10.0
_ARRIVED_M_S = 0.02
_SPAN_DAYS = 400.0  # of weather that is made at once
_ROWS = 256


class _Target(NamedTuple):
    """Radii, negative for an apsis that is kept. With no thrust, it is whatever arrives at `end_mjd`."""

    perigee_m: float
    apogee_m: float
    raises: bool
    thrust_m_s2: float
    end_mjd: float


def _target(phase: Phase, start_mjd: float) -> _Target:
    perigee_m, apogee_m = (
        -1.0 if km is None else EARTH_RADIUS_M + 1e3 * km for km in (phase.perigee_km, phase.apogee_km)
    )
    days = LONGEST_SPIRAL_DAYS if phase.years is None else phase.days
    return _Target(perigee_m, apogee_m, phase.raises, phase.thrust_m_s2 or 0.0, float(start_mjd + days))


def vacuum_delta_v_m_s(orbit: Floats, phase: Phase) -> float:
    """Return what the phase's spiral from a packed orbit would need without drag."""
    return _gap(orbit, _target(phase, 0.0))[0]


def spiral(
    fall: Fall, phase: Phase, member: int, orbit: Floats, beta_factor: float, radiation_factor: float
) -> tuple[Floats, bool, float]:
    """Return one member's packed orbit at every step, whether the last is its re-entry, and its Δv in m/s."""
    target, parts, delta_v_m_s, ended = _target(phase, orbit[0]), [orbit[None]], 0.0, False
    body = beta_factor * fall.schedule.beta_m2_kg[0], radiation_factor * fall.schedule.radiation_m2_kg[0]
    stop_m = 1e3 * fall.environment.options.end_altitude_km
    span_days = _SPAN_DAYS
    if target.thrust_m_s2:
        span_days = min(2 * _gap(orbit, target)[0] / target.thrust_m_s2 / SECONDS_PER_DAY + 1, span_days)
    while not ended:
        track, coast = np.empty((2, _ROWS, ORBIT_SIZE))
        track[0] = parts[-1][-1]
        until_mjd = min(track[0, 0] + span_days, target.end_mjd)
        inputs = fall.environment.member_inputs(member, track[0, 0], until_mjd, anchored=fall.anchored)
        last, ended, fell, spent_m_s = _fly_spiral(
            inputs, track, coast, target, *body, until_mjd, stop_m, np.empty(WORK_SHAPE)
        )
        parts.append(track[1 : last + 1])
        delta_v_m_s += spent_m_s
    return np.concatenate(parts), fell, delta_v_m_s


@kernel
def _fly_spiral(
    inputs: DensityInputs,
    track: Floats,
    coast: Floats,
    target: _Target,
    beta_m2_kg: float,
    radiation_m2_kg: float,
    until_mjd: float,
    stop_m: float,
    work: Floats,
) -> tuple[int, bool, bool, float]:
    """Fill `track`. Return its last row, whether the phase is over, whether by a re-entry, and the Δv."""
    row, spent_m_s, helped_m_s_day = 0, 0.0, 0.0
    while track[row, 0] < until_mjd and row < len(track) - 1:
        mjd, left_m_s = track[row, 0], _gap(track[row], target)[0]
        if target.thrust_m_s2 > 0 and left_m_s < _ARRIVED_M_S:
            return row, True, False, spent_m_s
        rate_m_s_day = target.thrust_m_s2 * SECONDS_PER_DAY or left_m_s / (target.end_mjd - mjd)
        days = min(_STEP_DAYS, _STEP_M_S / (rate_m_s_day + 1e-30))
        if target.thrust_m_s2 > 0:
            days = min(days, left_m_s / (rate_m_s_day + max(helped_m_s_day, 0.0)))
        end_mjd = min(mjd + max(days, 1e-9), until_mjd)
        half_m_s = rate_m_s_day * (end_mjd - mjd) / 2
        for column in range(ORBIT_SIZE):
            coast[0, column] = track[row, column]
        spent_m_s += _push(coast[0], target, half_m_s)
        left_m_s = _gap(coast[0], target)[0]
        last, outcome = fly_steps(
            inputs, coast, beta_m2_kg, radiation_m2_kg, end_mjd, _STEP_DAYS, 1.0, stop_m, -math.inf, work
        )
        row += 1
        for column in range(ORBIT_SIZE):
            track[row, column] = coast[last, column]
        if outcome == FELL or last == 0:
            return row, True, outcome == FELL, spent_m_s
        helped_m_s_day = (left_m_s - _gap(track[row], target)[0]) / (end_mjd - mjd)
        arriving = target.thrust_m_s2 == 0 and track[row, 0] >= target.end_mjd
        spent_m_s += _push(track[row], target, math.inf if arriving else half_m_s)
    return row, track[row, 0] >= target.end_mjd, False, spent_m_s


@inner
def _gap(orbit: Floats, target: _Target) -> tuple[float, float, float, float]:
    """Return the Δv that is left, the target's axis and eccentricity, and the present eccentricity."""
    sma_m, e = orbit[1], math.sqrt(orbit[2] ** 2 + orbit[3] ** 2 + orbit[4] ** 2)
    axis_only = target.perigee_m == target.apogee_m and sma_m * e < _ROUND_SWING_M
    swing_m = 0.0 if axis_only else sma_m * e
    low_m, high_m = sma_m - swing_m, sma_m + swing_m
    if target.apogee_m > 0:
        high_m = target.apogee_m if target.raises else min(target.apogee_m, high_m)
    if target.perigee_m > 0:
        low_m = target.perigee_m if target.raises else min(target.perigee_m, low_m)
    wanted_m = (min(low_m, high_m) + high_m) / 2
    wanted_e = e if axis_only else high_m / wanted_m - 1
    speed, wanted_speed = math.sqrt(MU_M3_S2 / sma_m), math.sqrt(MU_M3_S2 / wanted_m)
    left_m_s = math.hypot(wanted_speed - speed, _SPEED_PER_ECCENTRICITY * speed * (wanted_e - e))
    return left_m_s, wanted_m, wanted_e, e


@inner
def _push(orbit: Floats, target: _Target, most_m_s: float) -> float:
    """Move the orbit toward the target, and return the Δv spent."""
    left_m_s, wanted_m, wanted_e, e = _gap(orbit, target)
    share = 1.0 if left_m_s <= most_m_s else most_m_s / left_m_s
    orbit[1] = ((1 - share) / math.sqrt(orbit[1]) + share / math.sqrt(wanted_m)) ** -2
    new_e = e + share * (wanted_e - e)
    if e < 1e-12:
        # A circle's perigee is put at its node.
        orbit[2], orbit[3], orbit[4], e = -orbit[6], orbit[5], 0.0, math.hypot(orbit[5], orbit[6])
    for column in range(2, 5):
        orbit[column] *= new_e / e
    return share * left_m_s
