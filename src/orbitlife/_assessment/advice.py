"""What would pass: another altitude, a larger area, a disposal burn, or another launch date."""

import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._assessment.inputs.mission import Mission, Rule
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._forecast.case import Phase
from orbitlife._forecast.environment.environment import Environment
from orbitlife._forecast.flights.fly import fly
from orbitlife._forecast.solve import Goal, Outcomes, highest_altitude_km, meets, sizes_by_step, solve
from orbitlife._progress import tracked
from orbitlife._propagation.averaged.packing import ECCENTRIC_ABOVE
from orbitlife._propagation.mean_elements import LOWEST_PERIGEE_KM

DELAYS_YEARS = np.arange(0.0, 11.0)  # of the launch: a solar cycle
_MEMBERS_IF_ECCENTRIC = 100  # a transfer orbit cannot be retimed, and advice on it is only a guide
_SERVED_SHARE = 0.95  # of the members, by a stated Δv


@dataclass(frozen=True)
class Burn:
    """`perigee_km` is None if no burn is needed."""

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


def advice_members(mission: Mission, environment: Environment) -> int:
    members = environment.options.members
    return min(members, _MEMBERS_IF_ECCENTRIC) if mission.orbit.eccentricity > ECCENTRIC_ABOVE else members


def needed_delta_v_m_s(members_m_s: Floats) -> float:
    return float(np.quantile(members_m_s, _SERVED_SHARE))


def solutions(mission: Mission, environment: Environment) -> dict[str, Solutions]:
    """Return what would pass each rule. Rules with the same goal share their answers."""
    last, members = mission.phases[-1], advice_members(mission, environment)

    def goal(rule: Rule, judged: Mission) -> Goal:
        return Goal(judged.deadline_mjd(rule), mission.required_probability(rule), members)

    @cache
    def without_burn(goal: Goal) -> Solutions:
        found_km = highest_altitude_km(
            mission.orbit, lambda orbit: replace(mission, orbit=orbit).outcomes(), environment, goal
        )
        return replace(_least_size(mission, environment, goal), highest_altitude_km=found_km)

    # A craft that burns can manoeuvre, which starts some rules' clocks later.
    burning, coasting = (
        mission.with_last_phase(replace(last, perigee_km=km)) for km in (LOWEST_PERIGEE_KM, None)
    )
    least_burn = cache(lambda *goals: _least_burn(mission, environment, *goals))
    return {
        rule.name: replace(
            without_burn(goal(rule, mission)), burn=least_burn(goal(rule, burning), goal(rule, coasting))
        )
        for rule in tracked(mission.rules)
    }


def later_launches(mission: Mission, environment: Environment) -> Floats:
    """Return the probability for each rule and each delay but none. Whole years keep the local time."""
    deadlines_mjd, members = (
        np.array([mission.deadline_mjd(rule) for rule in mission.rules]),
        advice_members(mission, environment),
    )
    probability = np.zeros((len(deadlines_mjd), len(DELAYS_YEARS) - 1))
    for column, delay_days in enumerate(tracked(DAYS_PER_YEAR * DELAYS_YEARS[1:])):
        for chance, case in mission.outcomes():
            moved = replace(case, start=replace(case.start, mjd=case.start.mjd + delay_days))
            lifetimes = fly(moved, environment, horizon_mjd=deadlines_mjd.max() + delay_days, members=members)
            probability[:, column] += [
                chance * lifetimes.probability_down_by(mjd) for mjd in deadlines_mjd + delay_days
            ]
    return probability


def _ending_with(mission: Mission, last: Phase) -> Outcomes:
    """Return the outcomes with another last phase, and the same one if that fails."""
    (chance, planned), *failed = mission.outcomes()
    return [(chance, replace(planned, phases=(*planned.phases[:-1], last))), *failed]


def _least_size(mission: Mission, environment: Environment, goal: Goal) -> Solutions:
    """Return the last phase's least mean cross-section, or its least β if it has no mass and area."""
    last = mission.phases[-1]
    craft = last.spacecraft
    beta_per_size = 1.0 if craft is None else craft.cd / craft.flying_mass_kg
    sizes = sizes_by_step(beta_per_size)
    size = solve(
        sizes,
        lambda each: _ending_with(mission, replace(last, beta_m2_kg=each * beta_per_size)),
        environment,
        goal,
    )
    size = 0.0 if size == sizes[-1] else size
    if size is None or craft is None:
        return Solutions(least_beta_m2_kg=size)
    found = Solutions(least_area_m2=size, least_beta_m2_kg=size * beta_per_size)
    if not craft.sail_m2 or craft.attitude == "min_drag":
        return found
    missing_m2 = size - replace(craft, sail_m2=0.0).mean_area_m2
    sail_m2 = 0.0 if missing_m2 <= 0 else 2 * missing_m2 if craft.attitude == "tumbling" else size
    return replace(found, least_sail_m2=_rounded_up(sail_m2))


def _least_burn(mission: Mission, environment: Environment, goal: Goal, coasting: Goal) -> Burn | None:
    def burning_to(perigee_km: float | None) -> Outcomes:
        return _ending_with(mission, replace(mission.phases[-1], perigee_km=perigee_km))

    if meets(burning_to(None), environment, coasting):
        return Burn(None, 0.0, coasting.deadline_mjd)
    # A mission's own burn must lower the perigee, so the highest candidate is below the present one.
    earlier_km = [phase.perigee_km for phase in mission.phases[:-1] if phase.perigee_km is not None]
    perigees_km = np.arange(
        LOWEST_PERIGEE_KM, math.ceil(min([mission.orbit.perigee_km, *earlier_km]))
    ).tolist()
    if (perigee_km := solve(perigees_km, burning_to, environment, goal)) is None:
        return None
    flown = fly(
        burning_to(perigee_km)[0][1], environment, horizon_mjd=goal.deadline_mjd, members=goal.members
    )
    return Burn(perigee_km, needed_delta_v_m_s(flown.delta_v_m_s[-1]), goal.deadline_mjd)


def _rounded_up(value: float) -> float:
    """Return three significant digits."""
    step = 10.0 ** (math.floor(math.log10(value)) - 2) if value else 1.0
    return float(f"{math.ceil(value / step - 1e-9) * step:.3g}")
