"""The members' re-entries and altitudes for one way that a mission can end."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._assessment.flights import Flight, Operations
from orbitlife._assessment.inputs.mission import Phase
from orbitlife._forecast.flights.lifetimes import Lifetimes
from orbitlife._propagation.averaged.packing import orbit_columns

# Enough for a smooth picture.
_DRAWN_MEMBERS, _POINTS_PER_PHASE = 400, 200


class Heights(NamedTuple):
    mjd: Floats
    altitude_km: Floats
    perigee_km: Floats


@dataclass(frozen=True)
class Outcome:
    lifetimes: Lifetimes
    heights: list[Heights]

    def quantiles_km(self, height: str, mjd: Floats, shares: Floats, down_km: float) -> Floats:
        """Return a row of one of the `Heights` for each share. A member that is down is at `down_km`."""
        members = [np.interp(mjd, each.mjd, getattr(each, height), right=down_km) for each in self.heights]
        return np.quantile(members, shares, axis=0)


def fly_outcome(
    operations: Operations, last: Phase, horizon_mjd: float, on_member: Callable[[], None]
) -> Outcome:
    leg = operations.last_leg(last, horizon_mjd)
    reentry_mjd, heights = np.empty(len(operations.beta_factors)), []
    for member in range(len(reentry_mjd)):
        flight = operations.whole(member, leg)
        reentry_mjd[member] = flight.reentry_mjd
        if member < _DRAWN_MEMBERS:
            heights.append(_heights(flight))
        on_member()
    return Outcome(Lifetimes(float(operations.start.mjd), horizon_mjd, reentry_mjd, []), heights)


def _heights(flight: Flight) -> Heights:
    thinned = [
        track[np.linspace(0, len(track) - 1, min(len(track), _POINTS_PER_PHASE)).astype(int)]
        for track in flight.tracks
    ]
    columns = orbit_columns(np.concatenate(thinned))
    return Heights(*map(np.array, (columns.mjd, columns.altitude_km, columns.perigee_km)))
