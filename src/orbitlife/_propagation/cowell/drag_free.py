"""Flights without air, which show the mean orbit of a state in the full field."""

from dataclasses import replace

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._constants import SECONDS_PER_DAY
from orbitlife._environment.frames import gcrf_to_teme, rotated_state, sidereal_angle_rad, third_bodies_m
from orbitlife._propagation.cowell.forces import LN_VACUUM, Leg
from orbitlife._propagation.cowell.rkf78 import FIRST_STEP_S, WORK_SHAPE, fly_leg
from orbitlife._propagation.flight import State, averaging_days
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._propagation.oblateness import mean_sma_m

VACUUM = np.tile([LN_VACUUM, 0.0, 0.0], (4, 1))
# Two days of a low orbit, at a spacing that is in step with no harmonic of a revolution.
_SAMPLES = 110
_SAMPLE_SPACING_ORBITS = 0.276


def drag_free_sma_m(state: State) -> float:
    """Return a low orbit's mean semi-major axis in the full field, which moves it by up to 100 m."""
    rotation = gcrf_to_teme(state.mjd)
    state_m = rotated_state(rotation, state.state_m)
    elements = MeanElements.from_state(state.mjd, state_m)
    seconds = averaging_days(state_m) * SECONDS_PER_DAY
    leg = Leg(
        VACUUM, seconds, body_polynomials(state.mjd, rotation), float(sidereal_angle_rad(state.mjd)), 0.0
    )
    _, _, energy, _, _ = fly_leg(leg, state_m, 0.0, seconds, FIRST_STEP_S, -np.inf, np.empty(WORK_SHAPE))
    return float(mean_sma_m(energy, elements.eccentricity, np.sin(elements.inclination_rad)))


def drag_free_elements(state: State) -> MeanElements:
    """Return a low orbit's mean elements in the full field, whose turning moves the perigee by some 300 m."""
    rotation = gcrf_to_teme(state.mjd)
    state_m = rotated_state(rotation, state.state_m)
    first = MeanElements.from_state(state.mjd, state_m)
    days = _SAMPLE_SPACING_ORBITS * first.period_days * np.arange(_SAMPLES)
    bodies, work, states_m = body_polynomials(state.mjd, rotation), np.empty(WORK_SHAPE), [state_m.copy()]
    seconds = float(days[1] * SECONDS_PER_DAY)
    for angle in sidereal_angle_rad(state.mjd + days[:-1]):
        fly_leg(Leg(VACUUM, seconds, bodies, float(angle), 0.0), state_m, 0.0, seconds, 100.0, -np.inf, work)
        states_m.append(state_m.copy())
    flown, coasting = (
        MeanElements.from_state(state.mjd + days, np.array(states_m)),
        first.coasted(state.mjd + days),
    )
    # With the perigee's steady turn taken out.
    e_vector = flown.e_vector(coasting) * np.exp(-1j * (coasting.arg_perigee_rad - first.arg_perigee_rad))
    daily = [wave(2 * np.pi * order * days) for order in (1, 2, 3) for wave in (np.cos, np.sin)]
    fitted = np.linalg.lstsq(np.column_stack([np.ones(_SAMPLES), days, *daily]), e_vector)[0][0]
    return replace(first.with_e_vector(fitted), sma_m=drag_free_sma_m(state))


def drag_free_states(state: State, mjd: Floats) -> Floats:
    """Return states (N, 6) in the frame of date, at later times that ascend by a day at most."""
    states_m, work, step_s = [], np.empty(WORK_SHAPE), FIRST_STEP_S
    times = np.append(state.mjd, mjd)
    rotations, angles = gcrf_to_teme(times), sidereal_angle_rad(times)
    state_m = rotated_state(rotations[0], state.state_m)
    for index, seconds in enumerate(np.diff(times) * SECONDS_PER_DAY):
        leg = Leg(VACUUM, seconds, body_polynomials(times[index], rotations[index]), angles[index], 0.0)
        step_s = fly_leg(leg, state_m, 0.0, seconds, step_s, -np.inf, work)[1]
        states_m.append(rotated_state(rotations[index + 1] @ rotations[index].T, state_m))
        state_m = states_m[-1].copy()
    return np.array(states_m)


def body_polynomials(mjd: float, rotation: Floats) -> Floats:
    """Return parabolas through the bodies' places now, in half a day and in a day."""
    now, middle, end = third_bodies_m(mjd + np.array([0.0, 0.5, 1.0])) @ rotation.T
    slope, curvature = 4 * middle - 3 * now - end, 2 * (now + end) - 4 * middle
    return np.array([now, slope / SECONDS_PER_DAY, curvature / SECONDS_PER_DAY**2])
