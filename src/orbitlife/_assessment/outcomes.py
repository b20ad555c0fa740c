"""The members' re-entries and altitudes for one way that a mission can end."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._assessment.flights import Flight, Operations
from orbitlife._assessment.inputs.mission import Phase
from orbitlife._forecast.flights.lifetimes import Heights, Lifetimes
from orbitlife._forecast.flights.resonance import perigee_after_resonance_km, split_note
from orbitlife._propagation.averaged.packing import ECCENTRIC_ABOVE, orbit_columns

# Enough for a smooth picture, and for dates that no rule depends on.
_FOLLOWED_MEMBERS, _POINTS_PER_PHASE = 200, 200


def height_quantiles_km(lifetimes: Lifetimes, height: str, mjd: Floats, shares: Floats) -> Floats:
    """Return a row of one of the `Heights` for each share. A member that is down is at the end altitude."""
    down_km = lifetimes.end_altitude_km
    members = [np.interp(mjd, each.mjd, getattr(each, height), right=down_km) for each in lifetimes.tracks]
    return np.quantile(members, shares, axis=0)


def fly_outcome(
    operations: Operations, last: Phase, judged_mjd: float, horizon_mjd: float, on_member: Callable[[], None]
) -> Lifetimes:
    """Return every member's re-entry with this last phase, and the first members' heights.

    All fly until `judged_mjd`. Of those still up then, only the first go on to the horizon, and each of the
    rest borrows the date of the one nearest in height. Flights of centuries would change no probability.
    """
    leg = operations.last_leg(last, horizon_mjd)
    cut_short = replace(leg, end_mjd=min(judged_mjd, horizon_mjd))
    reentry_mjd, heights = np.empty(operations.members), []
    eccentric = operations.start.eccentricity > ECCENTRIC_ABOVE
    perigees_km = np.full(operations.members, np.nan)
    lenders: dict[int, float] = {}
    for member in range(operations.members):
        followed = len(lenders) < _FOLLOWED_MEMBERS
        flight = operations.whole(member, leg if followed else cut_short)
        reentry_mjd[member] = flight.reentry_mjd
        if flight.reentry_mjd > judged_mjd:
            last_phase = orbit_columns(flight.tracks[-1])
            altitude_km = float(np.interp(judged_mjd, last_phase.mjd, last_phase.altitude_km))
            if followed:
                lenders[member] = altitude_km
            else:
                nearest = np.argmin(np.abs(np.fromiter(lenders.values(), float) - altitude_km))
                reentry_mjd[member] = reentry_mjd[list(lenders)[nearest]]
        if eccentric:
            perigees_km[member] = perigee_after_resonance_km(np.concatenate(flight.tracks))
        if member < _FOLLOWED_MEMBERS:
            heights.append(_heights(flight))
        on_member()
    start, notes = operations.start, []
    if eccentric:
        resonant, betas = bool(np.isfinite(perigees_km).any()), operations.errors.beta
        notes.append(split_note(float(start.mjd), reentry_mjd, betas, resonant, horizon_mjd, perigees_km))
    end_km = operations.futures.assumptions.end_altitude_km
    return Lifetimes(float(start.mjd), horizon_mjd, reentry_mjd, heights, tuple(filter(None, notes)), end_km)


def _heights(flight: Flight) -> Heights:
    thinned = [
        track[np.linspace(0, len(track) - 1, min(len(track), _POINTS_PER_PHASE)).astype(int)]
        for track in flight.tracks
    ]
    columns = orbit_columns(np.concatenate(thinned))
    return Heights(*map(np.array, (columns.mjd, columns.altitude_km, columns.perigee_km)))
