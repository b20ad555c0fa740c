"""The state of a planned orbit."""

import numpy as np

from orbitlife._constants import EARTH_RADIUS_M
from orbitlife._errors import InputError
from orbitlife._forecast.inputs.orbit import Orbit
from orbitlife._forecast.inputs.times import as_mjd
from orbitlife._forecast.state.subject import GIVEN_BETA_SD, Subject
from orbitlife._propagation.averaged.tracks import outside_limits
from orbitlife._propagation.mean_elements import MeanElements


def given_subject(start: MeanElements, beta_m2_kg: float, beta_sd: float = GIVEN_BETA_SD) -> Subject:
    return Subject("ok", (), start, beta_m2_kg, beta_sd, "given")


def planned_elements(orbit: Orbit) -> MeanElements:
    angles = np.radians([orbit.inclination_deg, orbit.raan_deg, orbit.arg_perigee_deg])
    elements = MeanElements(
        as_mjd(orbit.epoch, "the epoch"),
        EARTH_RADIUS_M + orbit.altitude_km * 1e3,
        orbit.eccentricity,
        *angles,
    )
    if (reason := outside_limits(elements)) is not None:
        raise InputError(reason)
    return elements
