"""A member's flight through a mission's phases."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._assessment.inputs.mission import Phase
from orbitlife._ballistic.links import RADIATION_PER_BETA
from orbitlife._constants import DAYS_PER_YEAR, EARTH_RADIUS_M, MU_M3_S2
from orbitlife._forecast.flights.member import fly_member
from orbitlife._forecast.futures.skies import Futures
from orbitlife._propagation.averaged.packing import ECCENTRIC_ABOVE, orbit_columns, packed, unpacked
from orbitlife._propagation.averaged.tracks import fly_track
from orbitlife._propagation.density_table.axes import mean_sun_rad
from orbitlife._propagation.mean_elements import LOWEST_PERIGEE_KM, MeanElements

# An orbit whose node turns within this share of the Sun's rate is meant to be sun-synchronous: at 550 km,
# that is an inclination given to about 0.15°.
_SUN_SYNCHRONOUS_SHARE = 0.02


class Errors(NamedTuple):
    """Each member's factors on β and on radiation pressure, which are the same in every phase."""

    beta: Floats
    radiation: Floats


class Flight(NamedTuple):
    """The packed orbit at each step of each phase so far. The re-entry is infinite while the craft is up."""

    tracks: tuple[Floats, ...]
    reentry_mjd: float = math.inf

    @property
    def orbit(self) -> Floats:
        return self.tracks[-1][-1]


@dataclass(frozen=True)
class Leg:
    """A phase, flown until `end_mjd`. `typical_days` is about how long its members stay up."""

    phase: Phase
    end_mjd: float
    typical_days: float


def lowered(orbit: Floats, perigee_km: float) -> tuple[Floats, float]:
    """Return the packed orbit after one burn at apogee, and its Δv in m/s. A lower perigee needs none."""
    before = unpacked(orbit)
    apogee_m, perigee_m = before.sma_m * (1 + before.eccentricity), EARTH_RADIUS_M + perigee_km * 1e3
    sma_m = (apogee_m + perigee_m) / 2
    if sma_m >= before.sma_m:
        return orbit, 0.0
    speed_before, speed_after = (math.sqrt(MU_M3_S2 * (2 / apogee_m - 1 / a)) for a in (before.sma_m, sma_m))
    after = replace(before, sma_m=sma_m, eccentricity=apogee_m / sma_m - 1, mean_anomaly_rad=math.pi)
    return packed(after), speed_before - speed_after


class Operations:
    """The members' flights through every phase but the last, from which any last phase can be flown."""

    def __init__(
        self, start: MeanElements, phases: Sequence[Phase], futures: Futures, errors: Errors
    ) -> None:
        self.start, self.phases, self.futures, self.errors = start, phases, futures, errors
        self.members = len(errors.beta)
        self._launch = Flight((packed(start)[None],))
        self._flown: dict[int, Flight] = {}

    def restarted(self, start: MeanElements) -> "Operations":
        """Return the same phases and members from another orbit or date."""
        return Operations(start, self.phases, self.futures, self.errors)

    def at_end(self, member: int) -> Flight:
        """Return a member's flight up to the end of the mission."""
        if member not in self._flown:
            flight = self._launch
            for leg in self._plan[0]:
                flight = self._flown_on(flight, leg, member)
            self._flown[member] = flight
        return self._flown[member]

    def last_leg(self, phase: Phase, end_mjd: float) -> Leg:
        return self._piloted(self._plan[1], phase, end_mjd)[0]

    def whole(self, member: int, last: Leg) -> Flight:
        return self._flown_on(self.at_end(member), last, member)

    @cached_property
    def _plan(self) -> tuple[list[Leg], Flight]:
        """The legs, and the flight of a pilot through them under the expected Sun."""
        legs, pilot, end_mjd = [], self._launch, float(self.start.mjd)
        for phase in self.phases:
            end_mjd += (phase.years or 0.0) * DAYS_PER_YEAR
            leg, pilot = self._piloted(pilot, phase, end_mjd)
            legs.append(leg)
        return legs, pilot

    def _piloted(self, pilot: Flight, phase: Phase, end_mjd: float) -> tuple[Leg, Flight]:
        pilot = self._burned(pilot, phase)
        if math.isfinite(pilot.reentry_mjd):
            # Any member that is still up lasts longer than the pilot did.
            return Leg(phase, end_mjd, pilot.reentry_mjd - self.start.mjd), pilot
        if phase.hold_orbit:
            return Leg(phase, end_mjd, 0.0), _held(pilot, end_mjd)
        eccentric = orbit_columns(pilot.orbit).eccentricity > ECCENTRIC_ABOVE
        track, fell = fly_track(
            self.futures.corrected_sky(False),
            pilot.orbit,
            phase.beta_m2_kg,
            eccentric * RADIATION_PER_BETA * phase.beta_m2_kg,
            end_mjd,
            stop_altitude_km=self.futures.assumptions.end_altitude_km,
        )
        mjd = np.asarray(orbit_columns(track).mjd)
        return Leg(phase, end_mjd, mjd[-1] - mjd[0]), _continued(pilot, track, fell)

    def _flown_on(self, flight: Flight, leg: Leg, member: int) -> Flight:
        flight = self._burned(flight, leg.phase)
        if math.isfinite(flight.reentry_mjd):
            return flight
        if leg.phase.hold_orbit:
            return _held(flight, leg.end_mjd)
        beta_m2_kg = leg.phase.beta_m2_kg
        track, fell = fly_member(
            self.futures,
            member,
            flight.orbit,
            beta_m2_kg * self.errors.beta[member],
            RADIATION_PER_BETA * beta_m2_kg * self.errors.radiation[member],
            leg.end_mjd,
            leg.typical_days,
        )
        return _continued(flight, track, fell)

    def _burned(self, flight: Flight, phase: Phase) -> Flight:
        if phase.perigee_km is None or math.isfinite(flight.reentry_mjd):
            return flight
        orbit, _ = lowered(flight.orbit, phase.perigee_km)
        reentry_mjd = math.inf
        if phase.perigee_km <= LOWEST_PERIGEE_KM:
            after = unpacked(orbit)
            reentry_mjd = float(after.mjd + after.period_days / 2)
        return Flight((*flight.tracks, orbit[None]), reentry_mjd)


def _held(flight: Flight, end_mjd: float) -> Flight:
    """Return the flight with the orbit's size and shape kept, and a sun-synchronous orbit's local time."""
    before = unpacked(flight.orbit)
    after = before.coasted(end_mjd)
    sun_turn_rad = mean_sun_rad(end_mjd) - mean_sun_rad(before.mjd)
    if abs(after.raan_rad - before.raan_rad - sun_turn_rad) < _SUN_SYNCHRONOUS_SHARE * sun_turn_rad:
        after = replace(after, raan_rad=before.raan_rad + sun_turn_rad)
    return _continued(flight, packed(after)[None], False)


def _continued(flight: Flight, track: Floats, fell: bool) -> Flight:
    reentry_mjd = float(orbit_columns(track[-1]).mjd) if fell else math.inf
    return Flight((*flight.tracks, track), reentry_mjd)
