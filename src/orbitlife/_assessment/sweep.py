"""The same mission, launched at other dates over a solar cycle."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._assessment.flights import Operations
from orbitlife._assessment.inputs.mission import Mission
from orbitlife._constants import DAYS_PER_YEAR

DELAYS_YEARS = np.arange(0.0, 11.0)
# A standard error of 2 points at a probability of 90 %. A rare ending weighs little, and gets fewer.
MOST_MEMBERS, _MEMBERS_PER_CHANCE = 200, 800


@dataclass(frozen=True)
class Sweep:
    """`probability` has a row for each rule and a column for each launch."""

    launch_mjd: Floats
    probability: Floats


def later_launches(mission: Mission, operations: Operations, on_launch: Callable[[], None]) -> Sweep:
    """Return the probabilities for the delayed launches. Whole years keep the local time."""
    deadline_days = np.array([mission.clock(rule).deadline_days for rule in mission.rules])
    endings = (mission.phases[-1], 1 - mission.disposal_failure), (mission.fallback, mission.disposal_failure)
    launch_mjd = mission.epoch_mjd + DELAYS_YEARS[1:] * DAYS_PER_YEAR
    probability = np.zeros((len(deadline_days), len(launch_mjd)))
    for column, mjd in enumerate(launch_mjd):
        moved = operations.restarted(replace(operations.start, mjd=mjd))
        for phase, weight in endings:
            if members := range(
                min(operations.members, MOST_MEMBERS, math.ceil(_MEMBERS_PER_CHANCE * weight))
            ):
                leg = moved.last_leg(phase, mjd + deadline_days.max())
                life_days = np.array([moved.whole(member, leg).reentry_mjd for member in members]) - mjd
                probability[:, column] += weight * np.mean(life_days <= deadline_days[:, None], axis=1)
        on_launch()
    return Sweep(launch_mjd, probability)
