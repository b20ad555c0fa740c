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
# Enough for a standard error of at most 3 points.
MOST_MEMBERS = 300


@dataclass(frozen=True)
class Sweep:
    """`probability` has a row for each rule and a column for each launch."""

    launch_mjd: Floats
    probability: Floats


def later_launches(mission: Mission, operations: Operations, on_launch: Callable[[], None]) -> Sweep:
    """Return the probabilities for the delayed launches. The node keeps its local time."""
    deadline_days = np.array([mission.clock(rule).deadline_days for rule in mission.rules])
    members = range(min(operations.members, MOST_MEMBERS))
    endings = (mission.phases[-1], 1 - mission.disposal_failure), (mission.fallback, mission.disposal_failure)
    launch_mjd = mission.epoch_mjd + DELAYS_YEARS[1:] * DAYS_PER_YEAR
    probability = np.zeros((len(deadline_days), len(launch_mjd)))
    for column, (mjd, years) in enumerate(zip(launch_mjd, DELAYS_YEARS[1:], strict=True)):
        start = operations.start
        moved = operations.restarted(
            replace(start, mjd=mjd, raan_rad=start.raan_rad + math.tau * (years % 1))
        )
        for phase, weight in endings:
            if weight:
                leg = moved.last_leg(phase, mjd + deadline_days.max())
                life_days = np.array([moved.whole(member, leg).reentry_mjd for member in members]) - mjd
                probability[:, column] += weight * np.mean(life_days <= deadline_days[:, None], axis=1)
        on_launch()
    return Sweep(launch_mjd, probability)
