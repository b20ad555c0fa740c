"""What would pass: another altitude, a larger area, a disposal burn or spiral, or another launch date."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._assessment.inputs.mission import Mission, Rule
from orbitlife._assessment.inputs.phases import checked_manoeuvre
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._errors import InputError
from orbitlife._forecast.case import MOST_SPIRAL_ECCENTRICITY, Phase
from orbitlife._forecast.chances import in_time
from orbitlife._forecast.environment.environment import Environment
from orbitlife._forecast.flights.fly import fly, phase_starts_mjd
from orbitlife._forecast.flights.manoeuvres import burned
from orbitlife._forecast.flights.retiming import is_retimable
from orbitlife._forecast.solve import Goal, Outcomes, highest_altitude_km, meets, sizes_by_step, solve
from orbitlife._progress import tracked
from orbitlife._propagation.averaged.packing import orbit_columns, packed
from orbitlife._propagation.mean_elements import LOWEST_PERIGEE_KM

DELAYS_YEARS = np.arange(0.0, 11.0)  # of the launch: a solar cycle
SPIRAL_YEARS = 0.5  # for a mission that has no spiral of its own; usual for small electric craft
_MEMBERS_IF_ECCENTRIC = 100  # a transfer orbit cannot be retimed, and advice on it is only a guide
_SERVED_SHARE = 0.95  # of the members, by a stated Δv
_LOWEST_SPIRAL_KM = 150.0
_SPIRAL_STEP_KM = 5.0


class Manoeuvre(NamedTuple):
    """`height_km` is a burn's perigee or a spiral's altitude, and None if no manoeuvre is needed."""

    height_km: float | None
    delta_v_m_s: float = 0.0
    days: float = 0.0
    moves_clock: bool = False


@dataclass(frozen=True)
class Solutions:
    """Each changes one thing, and is None if no value of that thing is enough. A size of 0 means any."""

    highest_altitude_km: float | None = None
    least_beta_m2_kg: float | None = None
    least_area_m2: float | None = None
    least_sail_m2: float | None = None
    burn: Manoeuvre | None = None
    spiral: Manoeuvre | None = None


def advice_members(mission: Mission) -> int | None:
    """Return how many of the members a search uses, or None for all."""
    return None if is_retimable(mission.cases()[0].start) else _MEMBERS_IF_ECCENTRIC


def needed_delta_v_m_s(members_m_s: Floats) -> float:
    """Return it for some phases, each with a row of members."""
    return float(np.quantile(members_m_s.sum(axis=0), _SERVED_SHARE))


def solutions(mission: Mission, environment: Environment) -> dict[str, Solutions]:
    return {rule.name: _Search(mission, rule, environment).solutions() for rule in tracked(mission.rules)}


def later_launches(mission: Mission, environment: Environment) -> Floats:
    """Return the probability for each rule and each delay but none. Whole years keep the local time."""
    chances = (1 - mission.disposal_failure, mission.disposal_failure)
    deadlines = zip(*map(mission.deadlines, mission.rules), strict=True)
    possible = [each for each in zip(chances, mission.cases(), deadlines, strict=True) if each[0]]
    probability = np.zeros((len(mission.rules), len(DELAYS_YEARS) - 1))
    for column, delay_days in enumerate(tracked(DAYS_PER_YEAR * DELAYS_YEARS[1:])):
        for chance, case, own in possible:
            moved = replace(case, start=replace(case.start, mjd=case.start.mjd + delay_days))
            probability[:, column] += chance * in_time(moved, own, environment, advice_members(mission)).mean(
                axis=1
            )
    return probability


class _Search:
    """The changes to a mission that would pass one rule."""

    def __init__(self, mission: Mission, rule: Rule, environment: Environment) -> None:
        self._mission, self._rule, self._environment = mission, rule, environment
        self._goal = Goal(mission.required_probability(rule), advice_members(mission))
        self._disposal = mission.phases[mission.disposal :]
        self._coasting = [
            replace(phase, perigee_km=None, apogee_km=None, raises=False)
            for phase in self._disposal
            if not phase.low_thrust
        ]

    def solutions(self) -> Solutions:
        burn = spiral = None
        if meets(self._outcomes(self._disposed_by(*self._coasting)), self._environment, self._goal):
            burn = spiral = Manoeuvre(None)
        return replace(
            self._least_size(),
            highest_altitude_km=self._highest_altitude_km(),
            burn=burn or self._least_burn(),
            spiral=spiral or self._least_spiral(),
        )

    def _disposed_by(self, *phases: Phase) -> Mission:
        return replace(self._mission, phases=(*self._mission.phases[: self._mission.disposal], *phases))

    def _outcomes(self, changed: Mission) -> Outcomes:
        """Return a changed disposal's outcomes. If it fails, the craft is as it would have been."""
        planned, *failed = changed.outcomes(self._rule)
        return [planned, *(each._replace(case=self._mission.cases()[1]) for each in failed)]

    def _highest_altitude_km(self) -> float | None:
        if (mission := self._mission).in_flight:
            return None
        # From below the first target of a lowering, the mission would be another one.
        first = next((phase for phase in mission.phases if phase.has_target), None)
        lowest_km = 0.0 if first is None or first.raises else (first.perigee_km or 0.0) + _SPIRAL_STEP_KM
        return highest_altitude_km(
            mission.orbit,
            lambda orbit: mission.launched_to(orbit).outcomes(self._rule),
            self._environment,
            self._goal,
            lowest_km,
        )

    def _least_size(self) -> Solutions:
        """Return the last phase's least mean cross-section, or its least β if it has no mass and area."""
        *earlier, last = self._disposal
        craft = last.spacecraft
        beta_per_size = 1.0 if craft is None else craft.cd / craft.flying_mass_kg
        sizes = sizes_by_step(beta_per_size)

        def sized(size: float) -> Outcomes:
            return self._outcomes(self._disposed_by(*earlier, replace(last, beta_m2_kg=size * beta_per_size)))

        size = solve(sizes, sized, self._environment, self._goal)
        size = 0.0 if size == sizes[-1] else size
        if size is None or craft is None:
            return Solutions(least_beta_m2_kg=size)
        found = Solutions(least_area_m2=size, least_beta_m2_kg=size * beta_per_size)
        if not craft.sail_m2 or craft.attitude == "min_drag":
            return found
        missing_m2 = size - replace(craft, sail_m2=0.0).mean_area_m2
        sail_m2 = 0.0 if missing_m2 <= 0 else 2 * missing_m2 if craft.attitude == "tumbling" else size
        return replace(found, least_sail_m2=_rounded_up(sail_m2))

    def _least_burn(self) -> Manoeuvre | None:
        first, *later = self._coasting
        if self._mission.manoeuvrable is False:
            first = replace(first, manoeuvrable=False)
        return self._least_manoeuvre(
            np.arange(LOWEST_PERIGEE_KM, math.ceil(self._working_perigee_km())),
            lambda km: self._disposed_by(replace(first, perigee_km=km), *later),
        )

    def _least_spiral(self) -> Manoeuvre | None:
        """The spiral has the thrust or the time of the disposal's own, if that has one."""
        if self._mission.orbit.eccentricity > MOST_SPIRAL_ECCENTRICITY:
            return None
        usual = replace(self._disposal[0], years=SPIRAL_YEARS, low_thrust=True, hold_orbit=False)
        own = next((phase for phase in self._disposal if phase.low_thrust), usual)
        unable = False in (own.manoeuvrable, self._mission.manoeuvrable)

        def spiralling_to(km: float) -> Mission:
            spiral = replace(own, perigee_km=km, apogee_km=km, raises=False)
            with suppress(InputError):
                spiral, _ = checked_manoeuvre(spiral, self._working_orbit)
            return self._disposed_by(
                replace(spiral, manoeuvrable=False) if unable else spiral, *self._coasting
            )

        return self._least_manoeuvre(
            np.arange(_LOWEST_SPIRAL_KM, self._working_perigee_km(), _SPIRAL_STEP_KM), spiralling_to
        )

    @property
    def _working_orbit(self) -> Floats:
        """The packed orbit at the end of the mission, if there were no drag."""
        orbit = packed(self._mission.cases()[0].start)
        for phase in self._mission.phases[: self._mission.disposal]:
            orbit, _ = burned(orbit, phase)
        return orbit

    def _working_perigee_km(self) -> float:
        return round(float(orbit_columns(self._working_orbit).perigee_km), 3)

    def _least_manoeuvre(
        self, heights_km: Floats, disposal_to: Callable[[float], Mission]
    ) -> Manoeuvre | None:
        environment, members, first = self._environment, self._goal.members, self._mission.disposal
        found_km = solve(
            heights_km.tolist(), lambda km: self._outcomes(disposal_to(km)), environment, self._goal
        )
        if found_km is None:
            return None
        changed = disposal_to(found_km)
        case, _ = changed.cases()
        starts_mjd = phase_starts_mjd(case, environment, members)
        flown = fly(case, environment, horizon_mjd=starts_mjd.max() + 1, members=members)
        days = (
            float(np.median(starts_mjd[first + 1] - starts_mjd[first]))
            if case.phases[first].low_thrust
            else 0.0
        )
        moves_clock = (
            changed.clock(self._rule).phase > self._disposed_by(*self._coasting).clock(self._rule).phase
        )
        return Manoeuvre(found_km, needed_delta_v_m_s(flown.delta_v_m_s[first:]), days, moves_clock)


def _rounded_up(value: float) -> float:
    """Return three significant digits."""
    step = 10.0 ** (math.floor(math.log10(value)) - 2) if value else 1.0
    return float(f"{math.ceil(value / step - 1e-9) * step:.3g}")
