"""The one way to fly a case: every member through every phase, in full or retimed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from orbitlife._arrays import Floats, Integers
from orbitlife._ballistic.links import RADIATION_PER_BETA
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._forecast.case import Case, Phase
from orbitlife._forecast.environment.environment import Environment
from orbitlife._forecast.environment.exposure import Schedule
from orbitlife._forecast.flights.falls import Fall
from orbitlife._forecast.flights.last_days import LAST_DAYS, LONGEST_WINDOW_DAYS, corridor, window_note
from orbitlife._forecast.flights.lifetimes import Heights, Lifetimes
from orbitlife._forecast.flights.low_thrust import spiral
from orbitlife._forecast.flights.manoeuvres import burned, held
from orbitlife._forecast.flights.members import Members, draw_members, ending_stretch
from orbitlife._forecast.flights.resonance import perigee_after_resonance_km, split_note
from orbitlife._forecast.flights.retiming import POINTS, ROUND_SWING_KM, is_retimable, retimed
from orbitlife._progress import tracked
from orbitlife._propagation.averaged.packing import ECCENTRIC_ABOVE, orbit_columns, unpacked
from orbitlife._propagation.mean_elements import LOWEST_PERIGEE_KM

_POINTS_IF_ECCENTRIC = 600  # such an orbit's perigee swings twice a year
_LEAST_RETIMED = 33  # members; fewer are flown sooner than their exposure is summed
_LEAST_IN_GROUP = 6  # members; fewer are flown sooner than their pilots
# Members share their pilots if they start within one such step of the axis, the perigee and the angles.
_AXIS_STEP_KM = 10.0
_PERIGEE_STEP_KM = 5.0
_ANGLE_STEP_RAD = np.pi / 6
_MOST_DENSITY_FACTOR = 5.0  # no member's air is this many times denser than the mean Sun's
_UNTOUCHED_PERIGEE_KM = 500.0  # above it, even that air does not bend an eccentric orbit's course
_CORRIDOR_MEMBERS = 200  # enough to draw
_KEPT_OPERATIONS = 12  # a few phases, for two sizes of ensemble


@dataclass(frozen=True)
class _Flights:
    """The members so far, with each phase's Δv and length.

    `tracks` has the packed orbits of the last fall, of those flown in full.
    """

    members: Members
    reentry_mjd: Floats
    delta_v_m_s: tuple[Floats, ...] = ()
    days: tuple[Floats, ...] = ()
    heights: tuple[Heights, ...] = ()
    tracks: dict[int, Floats] = field(default_factory=dict)


def fly(
    case: Case,
    environment: Environment,
    *,
    horizon_mjd: float | None = None,
    members: int | None = None,
    keep_tracks: bool = False,
    in_full: bool = False,
) -> Lifetimes:
    """Return when each member, or each of the first `members`, is down. `in_full` forbids retiming."""
    environment, start_mjd = environment.for_beta(case.beta), float(case.start.mjd)
    horizon_mjd = horizon_mjd or start_mjd + environment.options.horizon_years * DAYS_PER_YEAR
    # The last fall begins with the last burn, or where the last powered phase ends.
    first = max(
        index + 1 if phase.hold_orbit or phase.low_thrust else index
        for index, phase in enumerate(case.phases)
        if index == 0 or phase.hold_orbit or phase.has_target
    )
    flights = _before(first, case, environment, members)
    flights = _burned(flights, case.phases[first])
    fall = _fall(case, case.phases[first:], flights, horizon_mjd, environment)
    flights = _fallen(flights, fall, keep_tracks=keep_tracks, in_full=in_full)

    reentry_mjd, tracks = flights.reentry_mjd, None
    if keep_tracks:
        mjd, *kept_km = map(np.hstack, zip(*flights.heights, strict=True))
        # In its last minutes an object's mean orbit says little of where the object is.
        heights_km = np.where(mjd >= reentry_mjd[:, None], 0.0, kept_km)
        tracks = Heights(mjd, *np.maximum(heights_km, environment.options.end_altitude_km))
    # In the last days each perigee pass counts, and a stretched life would end between two of them.
    if stretched := case.perigee_sd_km > 0 and fall.typical_days > LAST_DAYS:
        stretch = ending_stretch(reentry_mjd - start_mjd, environment)
        reentry_mjd = start_mjd + stretch * (reentry_mjd - start_mjd)
        tracks = tracks and tracks._replace(mjd=start_mjd + stretch[:, None] * (tracks.mjd - start_mjd))
    delta_v_m_s = np.zeros((len(case.phases), len(reentry_mjd)))
    delta_v_m_s[: first + 1] = flights.delta_v_m_s
    reentry_mjd = np.where(reentry_mjd <= horizon_mjd, reentry_mjd, np.inf)
    lifetimes = Lifetimes(start_mjd, horizon_mjd, reentry_mjd, delta_v_m_s, tracks)
    return _with_findings(lifetimes, case, flights, fall, with_corridor=keep_tracks and not stretched)


def phase_starts_mjd(case: Case, environment: Environment, members: int | None = None) -> Floats:
    """Return a row for each phase, with the time at which each member begins it."""
    flown = max((index + 1 for index, phase in enumerate(case.phases) if phase.thrust_m_s2), default=0)
    flights = _before(flown, case, environment.for_beta(case.beta), members)
    count = len(flights.reentry_mjd)
    given = [np.full(count, phase.days) for phase in case.phases[flown:-1]]
    return case.start.mjd + np.cumsum([np.zeros(count), *flights.days, *given], axis=0)


def _before(phase: int, case: Case, environment: Environment, members: int | None) -> _Flights:
    """Return the members at the start of a phase."""
    members = min(members or environment.options.members, environment.options.members)
    if phase:
        return _operations(replace(case, phases=case.phases[:phase]), environment, members)
    return _Flights(draw_members(case, environment, members), np.full(members, np.inf))


@lru_cache(maxsize=_KEPT_OPERATIONS)
def _operations(case: Case, environment: Environment, members: int) -> _Flights:
    """Return the members after phases that all end. A search over what follows flies them only once."""
    phase = case.phases[-1]
    flights = _burned(_before(len(case.phases) - 1, case, environment, members), phase)
    before, up = flights.members.orbits, np.isinf(flights.reentry_mjd)
    if phase.low_thrust:
        flights = _spiralled(flights, _fall(case, [phase], flights, np.inf, environment), phase)
    elif phase.hold_orbit:
        after = np.where(up[:, None], held(before, phase.days), before)
        heights = *flights.heights, _heights(np.stack([before, after], axis=1))
        flights = replace(flights, members=flights.members._replace(orbits=after), heights=heights)
    elif phase.days:
        # What follows depends on where the perigee is, which retiming does not tell.
        fall = _fall(case, [phase], flights, np.inf, environment)
        flights = _fallen(flights, fall, keep_tracks=True, in_full=True)
    days = flights.members.orbits[:, 0] - before[:, 0] if phase.thrust_m_s2 else np.full(members, phase.days)
    return replace(flights, days=(*flights.days, days), tracks={})


def _burned(flights: _Flights, phase: Phase) -> _Flights:
    orbits, reentry_mjd = flights.members.orbits.copy(), flights.reentry_mjd.copy()
    delta_v_m_s, up = np.zeros(len(orbits)), np.isinf(reentry_mjd)
    if phase.has_target and not phase.low_thrust:
        orbits[up], delta_v_m_s[up] = burned(orbits[up], phase)
        if phase.perigee_km is not None and phase.perigee_km <= LOWEST_PERIGEE_KM:
            after = unpacked(orbits[up])
            reentry_mjd[up] = after.mjd + after.period_days / 2
    members, spent = flights.members._replace(orbits=orbits), (*flights.delta_v_m_s, delta_v_m_s)
    return replace(flights, members=members, reentry_mjd=reentry_mjd, delta_v_m_s=spent)


def _spiralled(flights: _Flights, fall: Fall, phase: Phase) -> _Flights:
    (orbits, factors, radiation), reentry_mjd = flights.members, flights.reentry_mjd.copy()
    tracks, delta_v_m_s = np.repeat(orbits[:, None], POINTS, axis=1), np.zeros(len(orbits))
    for member in tracked(np.flatnonzero(np.isinf(reentry_mjd)).tolist()):
        track, fell, delta_v_m_s[member] = spiral(
            fall, phase, member, orbits[member], factors[member], radiation[member]
        )
        tracks[member] = _sampled(track, POINTS)
        if fell:
            reentry_mjd[member] = track[-1, 0]
    return replace(
        flights,
        members=flights.members._replace(orbits=tracks[:, -1].copy()),
        reentry_mjd=reentry_mjd,
        delta_v_m_s=(*flights.delta_v_m_s[:-1], delta_v_m_s),
        heights=(*flights.heights, _heights(tracks)),
    )


def _fall(
    case: Case, phases: Sequence[Phase], flights: _Flights, end_mjd: float, environment: Environment
) -> Fall:
    betas = np.array([phase.beta_m2_kg for phase in phases], float)
    radiations = RADIATION_PER_BETA * betas
    if np.isfinite(case.beta.radiation_m2_kg):
        radiations = case.beta.radiation_m2_kg * betas / case.beta.m2_kg
    schedule = Schedule(np.cumsum([phase.days for phase in phases]), betas, radiations)
    orbits, up = flights.members.orbits, np.isinf(flights.reentry_mjd)
    return Fall(
        _typical(orbits[up] if up.any() else orbits), schedule, end_mjd, environment, case.beta.anchored
    )


def _typical(orbits: Floats) -> Floats:
    return orbits[np.argsort(orbit_columns(orbits).sma_m)[len(orbits) // 2]]


def _fallen(flights: _Flights, fall: Fall, *, keep_tracks: bool, in_full: bool) -> _Flights:
    (orbits, factors, radiation), reentry_mjd = flights.members, flights.reentry_mjd.copy()
    eccentricity = orbit_columns(fall.orbit).eccentricity
    points = _POINTS_IF_ECCENTRIC if eccentricity > ECCENTRIC_ABOVE else POINTS
    heights = np.empty((3, len(orbits), points * keep_tracks))
    if keep_tracks:
        heights[:] = _heights(orbits[:, None])
        heights[1:, np.isfinite(reentry_mjd)] = 0.0
    unflown = np.isinf(reentry_mjd)
    retimable = is_retimable(unpacked(fall.orbit))
    if not retimable and not keep_tracks and _stays_clear(fall, factors.max()):
        return flights
    if not in_full and len(orbits) >= _LEAST_RETIMED and retimable:
        for group in _groups(orbits, np.flatnonzero(unflown)):
            own = replace(fall, orbit=_typical(orbits[group]))
            if found := retimed(own, group, orbits[group], factors[group], keep_tracks=keep_tracks):
                reentry_mjd[group], unflown[group] = found[0], False
                if keep_tracks:
                    heights[:, group] = found[1]
    ends, tracks = orbits.copy(), {}
    for member in tracked(np.flatnonzero(unflown).tolist()):
        track, fell = fall.flown(member, orbits[member], factors[member], radiation[member])
        ends[member], tracks[member] = track[-1], _sampled(track, min(len(track), _POINTS_IF_ECCENTRIC))
        if fell:
            reentry_mjd[member] = orbit_columns(track[-1]).mjd
        if keep_tracks:
            heights[:, member] = _heights(_sampled(track, points))
    members, kept = flights.members._replace(orbits=ends), (*flights.heights, Heights(*heights))
    return replace(flights, members=members, reentry_mjd=reentry_mjd, heights=kept, tracks=tracks)


def _groups(orbits: Floats, members: Integers) -> Iterator[Integers]:
    """Yield the members that start so alike that they fall by one path, where there are enough of them."""
    groups = [members]
    if (orbits[members] != orbits[members[:1]]).any():
        start = unpacked(orbits[members])
        eccentric = start.sma_m * start.eccentricity > 1e3 * ROUND_SWING_KM
        steps = [
            start.altitude_km / _AXIS_STEP_KM,
            start.raan_rad / _ANGLE_STEP_RAD,
            eccentric * start.perigee_km / _PERIGEE_STEP_KM,
            eccentric * start.arg_perigee_rad / _ANGLE_STEP_RAD,
        ]
        labels = np.unique(np.round(steps).astype(int), axis=1, return_inverse=True)[1].ravel()
        groups = [members[labels == label] for label in range(labels.max() + 1)]
    return (group for group in groups if len(group) >= _LEAST_IN_GROUP)


def _stays_clear(fall: Fall, most_beta_factor: float) -> bool:
    """Return whether an eccentric orbit keeps out of the air to the end, so that no member need be flown."""
    if np.isinf(fall.end_mjd):
        return False
    track, fell = fall.flown(None, fall.orbit, _MOST_DENSITY_FACTOR * most_beta_factor)
    return not fell and orbit_columns(track).perigee_km.min() > _UNTOUCHED_PERIGEE_KM


def _sampled(track: Floats, points: int) -> Floats:
    return track if len(track) == points else track[np.arange(points) * (len(track) - 1) // (points - 1)]


def _heights(orbits: Floats) -> Heights:
    columns = orbit_columns(orbits)
    return Heights(columns.mjd, columns.altitude_km, columns.perigee_km)


def _with_findings(
    lifetimes: Lifetimes, case: Case, flights: _Flights, fall: Fall, *, with_corridor: bool
) -> Lifetimes:
    """Return the lifetimes with what else the flights show: the last days' window, or a split."""
    start_mjd, options = lifetimes.start_mjd, fall.environment.options
    first_mjd, median_mjd, last_mjd = map(lifetimes.quantile_mjd, (0.05, 0.5, 0.95))
    if last_mjd == start_mjd:
        return replace(
            lifetimes, notes=(f"it starts below the end altitude of {options.end_altitude_km:g} km",)
        )
    if median_mjd - start_mjd <= LAST_DAYS and last_mjd - start_mjd <= LONGEST_WINDOW_DAYS:
        if len(lifetimes.reentry_mjd) > 1:
            note = window_note(first_mjd, median_mjd, last_mjd, case.start.inclination_rad)
            lifetimes = replace(lifetimes, notes=(note,))
        if with_corridor and len(case.phases) == 1 and not case.phases[0].has_target:
            chosen = np.flatnonzero(np.isfinite(lifetimes.reentry_mjd))[:_CORRIDOR_MEMBERS]
            tracks = [
                flights.tracks[each]
                if each in flights.tracks
                else fall.flown(each, fall.orbit, flights.members.beta_factor[each])[0]
                for each in chosen
            ]
            lifetimes = replace(lifetimes, corridor=corridor(tracks, first_mjd, last_mjd))
    elif case.start.eccentricity > ECCENTRIC_ABOVE:
        perigees_km = np.full(len(lifetimes.reentry_mjd), np.nan)
        for member, track in flights.tracks.items():
            perigees_km[member] = perigee_after_resonance_km(track)
        factors = flights.members.beta_factor
        if split := split_note(start_mjd, lifetimes.reentry_mjd, factors, lifetimes.horizon_mjd, perigees_km):
            lifetimes = replace(lifetimes, notes=(split,), split=True)
    return lifetimes
