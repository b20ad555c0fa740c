"""Fehlberg's Runge–Kutta pair of orders 7 and 8 (NASA TR R-287), flying one leg."""

import math

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._constants import MU_M3_S2
from orbitlife._kernels import inner, kernel
from orbitlife._propagation.cowell.forces import Leg, acceleration_m_s2, air_at, place_bodies
from orbitlife._propagation.gravity import altitude_of_m
from orbitlife._propagation.oblateness import energy_m2_s2
from orbitlife._propagation.vectors import dot, mix, norm, vector_at

_STAGES = 13
# fmt: off
_ROWS = [
    [],
    [2/27],
    [1/36, 1/12],
    [1/24, 0, 1/8],
    [5/12, 0, -25/16, 25/16],
    [1/20, 0, 0, 1/4, 1/5],
    [-25/108, 0, 0, 125/108, -65/27, 125/54],
    [31/300, 0, 0, 0, 61/225, -2/9, 13/900],
    [2, 0, 0, -53/6, 704/45, -107/9, 67/90, 3],
    [-91/108, 0, 0, 23/108, -976/135, 311/54, -19/60, 17/6, -1/12],
    [2383/4100, 0, 0, -341/164, 4496/1025, -301/82, 2133/4100, 45/82, 45/164, 18/41],
    [3/205, 0, 0, 0, 0, -6/41, -3/205, -3/41, 3/41, 6/41, 0],
    [-1777/4100, 0, 0, -341/164, 4496/1025, -289/82, 2193/4100, 51/82, 33/164, 12/41, 0, 1],
    # The weights of the eighth-order solution.
    [0, 0, 0, 0, 0, 34/105, 9/35, 9/35, 9/280, 9/280, 0, 41/840, 41/840],
]
# fmt: on
_TABLEAU = np.array([row + [0.0] * (_STAGES - len(row)) for row in _ROWS])
_NODES = _TABLEAU.sum(axis=1)

# The thesis's step control.
_TOLERANCE = 1e-12
_SAFETY = 0.8
_MOST_GROWTH = 4.0
_MOST_SHRINKAGE = 0.1
_SHORTEST_STEP_S = 0.05
FIRST_STEP_S = 30.0

# Beyond this many scale heights from the predicted track, the air must be sampled anew.
_MOST_STRAY = 0.12
# Near the stop altitude, steps are so short that a perigee pass cannot dip 100 m lower between two of them.
_GRAZING_M = 15e3
_GRAZING_STEP_S = 10.0

WORK_SHAPE = (_STAGES + 5, 6)


@kernel
def fly_leg(
    leg: Leg,
    state: Floats,
    from_s: float,
    until_s: float,
    step_s: float,
    stop_altitude_m: float,
    work: Floats,
) -> tuple[float, float, float, float, bool]:
    """Advance `state` in place until the leg ends, strays from its track or falls to the stop altitude.

    Return the second of the leg that it reached, the next step, the time means of the J2 energy and of
    the osculating semi-major axis, and whether it fell.
    """
    slopes, trial, places = work[:_STAGES], work[_STAGES], work[_STAGES + 1 :]
    seconds = from_s
    energy_integral = sma_integral = strayed = 0.0
    fell = False
    altitude_m, energy, sma_m = _altitude_energy_and_axis(state)
    while seconds < until_s and strayed <= _MOST_STRAY and not fell:
        if altitude_m < stop_altitude_m + _GRAZING_M:
            step_s = min(step_s, _GRAZING_STEP_S)
        step = min(step_s, until_s - seconds)
        # The bodies move too little in a step to place them for each stage.
        place_bodies(leg, seconds + step / 2, places)
        error = _try_step(leg, places, seconds, step, state, slopes, trial)
        resized = step * min(max(_SAFETY * (_TOLERANCE / error) ** 0.125, _MOST_SHRINKAGE), _MOST_GROWTH)
        if step == step_s or error > _TOLERANCE:
            step_s = max(resized, _SHORTEST_STEP_S)
        if error > _TOLERANCE and step > _SHORTEST_STEP_S:
            continue
        new_altitude_m, new_energy, new_sma_m = _altitude_energy_and_axis(trial)
        strayed = abs(air_at(leg, seconds + step, new_altitude_m)[1])
        if strayed > 3 * _MOST_STRAY and step > 1:
            step_s, strayed = step / 2, 0.0
            continue
        fell = not new_altitude_m > stop_altitude_m
        share = (altitude_m - stop_altitude_m) / (altitude_m - new_altitude_m) if fell else 1.0
        for axis in range(6):
            state[axis] = trial[axis] + (1 - share) * (state[axis] - trial[axis])
        step *= share
        seconds += step
        energy_integral += step * (energy + new_energy) / 2
        sma_integral += step * (sma_m + new_sma_m) / 2
        altitude_m, energy, sma_m = new_altitude_m, new_energy, new_sma_m
    return seconds, step_s, energy_integral / (seconds - from_s), sma_integral / (seconds - from_s), fell


@inner
def _try_step(
    leg: Leg, places: Floats, seconds: float, step: float, state: Floats, slopes: Floats, trial: Floats
) -> float:
    """Leave the new state in `trial`, and return the relative error."""
    for stage in range(_STAGES + 1):
        moved = sped = (0.0, 0.0, 0.0)
        for earlier in range(stage):
            moved = mix(1.0, moved, _TABLEAU[stage, earlier], vector_at(slopes[earlier], 0))
            sped = mix(1.0, sped, _TABLEAU[stage, earlier], vector_at(slopes[earlier], 3))
        trial[0], trial[1], trial[2] = mix(1.0, vector_at(state, 0), step, moved)
        trial[3], trial[4], trial[5] = mix(1.0, vector_at(state, 3), step, sped)
        if stage < _STAGES:
            slopes[stage, 0], slopes[stage, 1], slopes[stage, 2] = trial[3], trial[4], trial[5]
            slopes[stage, 3], slopes[stage, 4], slopes[stage, 5] = acceleration_m_s2(
                leg, places, seconds + _NODES[stage] * step, trial
            )
    worst = 1e-60
    for first in range(0, 6, 3):
        miss = size = 0.0
        for axis in range(first, first + 3):
            miss += (slopes[0, axis] + slopes[10, axis] - slopes[11, axis] - slopes[12, axis]) ** 2
            size += trial[axis] ** 2
        worst = max(worst, miss / size)
    return 41 / 840 * step * math.sqrt(worst)


@inner
def _altitude_energy_and_axis(state: Floats) -> tuple[float, float, float]:
    """Return the geodetic altitude, J2 energy and osculating semi-major axis."""
    position, velocity = vector_at(state, 0), vector_at(state, 3)
    energy = energy_m2_s2(state[0], state[1], state[2], state[3], state[4], state[5])
    return altitude_of_m(position), energy, 1 / (2 / norm(position) - dot(velocity, velocity) / MU_M3_S2)
