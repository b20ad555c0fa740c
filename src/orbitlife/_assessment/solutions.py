"""What would pass: the highest altitude, the least area of the last phase, and the disposal burn."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from orbitlife._arrays import Integers
from orbitlife._assessment.flights import Leg, Operations, lowered
from orbitlife._assessment.inputs.mission import Mission, Phase, Rule
from orbitlife._assessment.search import hardest_passing, passing_share
from orbitlife._constants import DAYS_PER_YEAR, EARTH_RADIUS_M
from orbitlife._errors import InputError
from orbitlife._forecast.state.planned import planned_elements
from orbitlife._propagation.density_table.days import day_columns
from orbitlife._propagation.mean_elements import HIGHEST_PERIGEE_KM, LOWEST_PERIGEE_KM

_RADIUS_KM = EARTH_RADIUS_M / 1e3
_LOWEST_START_KM = 150
_BETA_SPAN_M2_KG = (1e-4, 20.0)
# Areas are tried in steps of 1 %, each rounded to three digits, so that the one printed is one that passed.
_AREA_STEP = 1.01
# Near 550 km the model's density goes about as this power of the mean flux. It only orders the members.
_FLUX_POWER, _DRAG_SAMPLE_DAYS = 3, 20.0


@dataclass(frozen=True)
class Burn:
    """`perigee_km` is None if no burn is needed. The Δv is the most that the members need, but for 5 %."""

    perigee_km: float | None
    delta_v_m_s: float
    deadline_mjd: float


@dataclass(frozen=True)
class Solutions:
    """Each changes one thing, and is None if no value of that thing is enough. A size of 0 means any."""

    highest_altitude_km: float | None = None
    least_beta_m2_kg: float | None = None
    least_area_m2: float | None = None
    least_sail_m2: float | None = None
    burn: Burn | None = None


class Solver:
    """Every search covers all the members, so that a solution passes when it is assessed in its turn."""

    def __init__(self, mission: Mission, operations: Operations, on_search: Callable[[], None]) -> None:
        self.mission, self.operations, self.on_search = mission, operations, on_search
        self.members = operations.members
        # Rules with the same deadline share their answers.
        self._altitude = cache(self._highest_altitude_km)
        self._size = cache(self._least_size)
        self._burn = cache(self._least_burn)
        self._fallback = cache(self._fallback_probability)
        self._order = cache(self._slowest_first)

    def solve(self, rule: Rule) -> Solutions:
        mission, last = self.mission, self.mission.phases[-1]
        needed = mission.required_probability(rule)
        deadline_mjd = mission.epoch_mjd + mission.clock(rule).deadline_days
        altitude_km = self._altitude(deadline_mjd, needed)
        self.on_search()
        size = self._size(deadline_mjd, needed)
        self.on_search()
        # A craft that burns can manoeuvre, which starts some rules' clocks later.
        burning, coasting = (
            mission.epoch_mjd
            + mission.with_last_phase(replace(last, perigee_km=km)).clock(rule).deadline_days
            for km in (LOWEST_PERIGEE_KM, None)
        )
        burn = self._burn(burning, coasting, needed)
        self.on_search()
        found = Solutions(highest_altitude_km=altitude_km, burn=burn)
        if size is None or last.spacecraft is None:
            return replace(found, least_beta_m2_kg=size)
        craft = last.spacecraft
        found = replace(found, least_area_m2=size, least_beta_m2_kg=craft.cd * size / craft.flying_mass_kg)
        if not craft.sail_m2 or craft.attitude == "min_drag":
            return found
        missing_m2 = size - replace(craft, sail_m2=0.0).mean_area_m2
        sail_m2 = 0.0 if missing_m2 <= 0 else 2 * missing_m2 if craft.attitude == "tumbling" else size
        return replace(found, least_sail_m2=_rounded_up(sail_m2))

    def _highest_altitude_km(self, deadline_mjd: float, needed: float) -> float | None:
        """The eccentricity is kept, and a sun-synchronous orbit stays so."""
        mission, failure = self.mission, self.mission.disposal_failure
        lowest, highest = (
            (_RADIUS_KM + perigee_km) / (1 - mission.orbit.eccentricity) - _RADIUS_KM
            for perigee_km in (_LOWEST_START_KM, HIGHEST_PERIGEE_KM)
        )
        altitudes_km = np.arange(math.ceil(lowest), math.floor(round(highest, 6)) + 1, dtype=float)

        @cache
        def design(index: int) -> tuple[Operations, list[Leg]] | None:
            try:
                start = planned_elements(replace(mission.orbit, altitude_km=altitudes_km[index]))
            except InputError:
                return None
            moved = self.operations.restarted(start)
            endings = [mission.phases[-1], mission.fallback][: 1 + (failure > 0)]
            return moved, [moved.last_leg(phase, deadline_mjd) for phase in endings]

        def passes(index: int, ending: int, member: int) -> bool:
            flown = design(index)
            return flown is not None and flown[0].whole(member, flown[1][ending]).reentry_mjd <= deadline_mjd

        chances = [1 - failure, failure][: 1 + (failure > 0)]
        found = hardest_passing(len(altitudes_km), passes, chances, self._order(deadline_mjd), needed)
        return None if found is None else float(altitudes_km[found])

    def _least_size(self, deadline_mjd: float, needed: float) -> float | None:
        """Return the last phase's least mean cross-section, or its least β if it has no mass and area."""
        last = self.mission.phases[-1]
        craft = last.spacecraft
        beta_per_size = 1.0 if craft is None else craft.cd / craft.flying_mass_kg
        least, most = np.log(np.array(_BETA_SPAN_M2_KG) / beta_per_size)
        sizes = [float(f"{size:.3g}") for size in np.exp(np.arange(most, least, -math.log(_AREA_STEP)))]
        phases = [replace(last, beta_m2_kg=size * beta_per_size) for size in sizes]
        found = self._hardest_ending(phases, deadline_mjd, needed)
        return None if found is None else 0.0 if found == len(sizes) - 1 else sizes[found]

    def _least_burn(self, deadline_mjd: float, coasting_deadline_mjd: float, needed: float) -> Burn | None:
        last = self.mission.phases[-1]
        if self._hardest_ending([replace(last, perigee_km=None)], coasting_deadline_mjd, needed) is not None:
            return Burn(None, 0.0, coasting_deadline_mjd)
        # A mission's own burn must lower the perigee, so the highest candidate is below the present one.
        above_km = min(
            [
                self.mission.orbit.perigee_km,
                *(phase.perigee_km for phase in self.mission.phases[:-1] if phase.perigee_km is not None),
            ]
        )
        perigees_km = np.arange(LOWEST_PERIGEE_KM, math.ceil(above_km), dtype=float)
        phases = [replace(last, perigee_km=float(km)) for km in perigees_km]
        if not phases or (found := self._hardest_ending(phases, deadline_mjd, needed)) is None:
            return None
        perigee_km = float(perigees_km[found])
        return Burn(perigee_km, burn_delta_v_m_s(self.operations, perigee_km), deadline_mjd)

    def _hardest_ending(self, phases: list[Phase], deadline_mjd: float, needed: float) -> int | None:
        """Return the index of the hardest of these last phases that passes."""
        failure, operations = self.mission.disposal_failure, self.operations
        if failure:
            needed -= failure * self._fallback(deadline_mjd)
        if needed <= 0:
            return len(phases) - 1
        if needed > 1 - failure:
            return None
        leg = cache(lambda index: operations.last_leg(phases[index], deadline_mjd))

        def passes(index: int, _ending: int, member: int) -> bool:
            return operations.whole(member, leg(index)).reentry_mjd <= deadline_mjd

        return hardest_passing(len(phases), passes, [1 - failure], self._order(deadline_mjd), needed)

    def _slowest_first(self, deadline_mjd: float) -> Integers:
        """Return the members in the order of a rough measure of their drag up to the deadline."""
        mission = self.mission
        mjd = np.arange(mission.epoch_mjd, deadline_mjd, _DRAG_SAMPLE_DAYS)
        ends_mjd = mission.epoch_mjd + DAYS_PER_YEAR * np.cumsum([each.years for each in mission.phases[:-1]])
        betas = np.array([0.0 if each.hold_orbit else each.beta_m2_kg for each in mission.phases])
        weights, drag = betas[np.searchsorted(ends_mjd, mjd)], np.empty(self.members)
        for member in range(self.members):
            sky = self.operations.futures.member_sky(member, mission.epoch_mjd, deadline_mjd, False)
            days = day_columns(sky.days[(mjd - sky.first_mjd).astype(int)])
            drag[member] = weights @ (days.mean_flux_sfu**_FLUX_POWER * np.exp(days.ln_factor))
        return np.argsort(drag * self.operations.errors.beta, kind="stable")

    def _fallback_probability(self, deadline_mjd: float) -> float:
        leg = self.operations.last_leg(self.mission.fallback, deadline_mjd)
        return passing_share(
            lambda member: self.operations.whole(member, leg).reentry_mjd <= deadline_mjd,
            self._order(deadline_mjd),
            self.mission.disposal_failure,
        )


def burn_delta_v_m_s(operations: Operations, perigee_km: float) -> float:
    """Return the Δv that takes 95 % of the members to this perigee at the end of the mission."""
    flights = map(operations.at_end, range(operations.members))
    speeds = [
        0.0 if math.isfinite(each.reentry_mjd) else lowered(each.orbit, perigee_km)[1] for each in flights
    ]
    return float(np.quantile(speeds, 0.95))


def _rounded_up(value: float) -> float:
    """Return three significant digits."""
    step = 10.0 ** (math.floor(math.log10(value)) - 2) if value else 1.0
    return float(f"{math.ceil(value / step - 1e-9) * step:.3g}")
