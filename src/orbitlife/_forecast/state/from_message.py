"""An object's state from an Orbit Parameter Message, or from the end of an Orbit Ephemeris Message."""

from dataclasses import replace

import erfa
import numpy as np

from orbitlife._arrays import Floats
from orbitlife._constants import EARTH_ROTATION_RAD_S, MU_M3_S2
from orbitlife._elements.sets import StateVector
from orbitlife._environment.frames import gcrf_to_teme, rotated_state, sidereal_angle_rad
from orbitlife._forecast.case import Beta
from orbitlife._forecast.inputs.spacecraft import DEFAULT_CD
from orbitlife._forecast.state.initial_state import InitialState, noted
from orbitlife._propagation.mean_elements import MeanElements, outside_limits


def message_state(message: StateVector, given: Beta | None, ln_scale: float | None) -> InitialState:
    """The start that an OPM or OEM gives. A given β replaces that of the message's mass and drag area."""
    state_m = _of_date(message)
    if state_m[3:] @ state_m[3:] >= 2 * MU_M3_S2 / np.linalg.norm(state_m[:3]):
        return InitialState("outside_limits", ("the state escapes from the Earth",))
    with np.errstate(all="ignore"):
        start = MeanElements.from_state(message.mjd, state_m)
    if (reason := outside_limits(start)) is not None:
        return InitialState("outside_limits", (f"{reason}; check the {message.kind}'s REF_FRAME",))
    state = InitialState("ok", start=start)
    if given is not None:
        state = replace(state, beta=given)
    elif message.mass_kg and message.drag_area_m2:
        beta_m2_kg = (message.cd or DEFAULT_CD) * message.drag_area_m2 / message.mass_kg
        state = replace(state, beta=Beta.given(beta_m2_kg, ln_scale, "opm"))
    else:
        lack = "an OEM has no mass or area" if message.kind == "OEM" else "the OPM lacks MASS or DRAG_AREA"
        state = noted(state, f"{lack}; give β, or the mass and size", "no_beta")
    if message.plans_burns:
        state = noted(state, "the OPM plans burns; the forecast assumes none", "manoeuvring")
    return state


def _of_date(message: StateVector) -> Floats:
    state_m = np.array(message.state_m)
    if message.frame == "celestial":
        return rotated_state(gcrf_to_teme(message.mjd), state_m)
    if message.frame_mjd is not None:
        return rotated_state(gcrf_to_teme(message.mjd) @ gcrf_to_teme(message.frame_mjd).T, state_m)
    if message.frame == "earth_fixed":
        state_m[3:] += np.cross([0.0, 0.0, EARTH_ROTATION_RAD_S], state_m[:3])
        return rotated_state(erfa.rz(-sidereal_angle_rad(message.mjd), np.eye(3)), state_m)
    return state_m
