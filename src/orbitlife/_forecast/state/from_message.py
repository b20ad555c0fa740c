"""An object's state from an Orbit Parameter Message."""

from dataclasses import replace

import erfa
import numpy as np

from orbitlife._arrays import Floats
from orbitlife._constants import EARTH_ROTATION_RAD_S, MU_M3_S2
from orbitlife._elements.sets import StateVector
from orbitlife._environment.frames import gcrf_to_teme, rotated_state, sidereal_angle_rad
from orbitlife._forecast.inputs.spacecraft import DEFAULT_CD, checked_beta
from orbitlife._forecast.state.subject import Subject, noted
from orbitlife._propagation.averaged.tracks import outside_limits
from orbitlife._propagation.mean_elements import MeanElements


def message_subject(state: StateVector, beta_m2_kg: float | None, beta_sd: float) -> Subject:
    """The subject that starts at a state. A given β replaces that of the message's mass and drag area."""
    state_m = _of_date(state)
    if state_m[3:] @ state_m[3:] >= 2 * MU_M3_S2 / np.linalg.norm(state_m[:3]):
        return Subject("outside_limits", ("the state escapes from the Earth",))
    with np.errstate(all="ignore"):
        start = MeanElements.from_state(state.mjd, state_m)
    if (reason := outside_limits(start)) is not None:
        return Subject("outside_limits", (f"{reason}; check the OPM's REF_FRAME",))
    subject = Subject("ok", start=start)
    if beta_m2_kg is not None:
        subject = replace(subject, beta_m2_kg=beta_m2_kg, beta_sd=beta_sd, beta_source="given")
    elif state.mass_kg and state.drag_area_m2:
        beta_m2_kg = checked_beta((state.cd or DEFAULT_CD) * state.drag_area_m2 / state.mass_kg)
        subject = replace(subject, beta_m2_kg=beta_m2_kg, beta_sd=beta_sd, beta_source="opm")
    else:
        subject = noted(subject, "the OPM lacks MASS or DRAG_AREA; give β, or the mass and size", "no_beta")
    if state.plans_burns:
        subject = noted(subject, "the OPM plans burns; the forecast assumes none", "manoeuvring")
    return subject


def _of_date(state: StateVector) -> Floats:
    state_m = np.array(state.state_m)
    if state.frame == "celestial":
        return rotated_state(gcrf_to_teme(state.mjd), state_m)
    if state.frame == "earth_fixed":
        state_m[3:] += np.cross([0.0, 0.0, EARTH_ROTATION_RAD_S], state_m[:3])
        return rotated_state(erfa.rz(-sidereal_angle_rad(state.mjd), np.eye(3)), state_m)
    return state_m
