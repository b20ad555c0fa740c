"""The designer's questions: the hardest design that is still down in time."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from orbitlife._constants import DAYS_PER_YEAR, EARTH_RADIUS_M
from orbitlife._errors import InputError
from orbitlife._forecast.case import Beta, Case, Deadline, planned_elements
from orbitlife._forecast.chances import Outcome, closer_look, in_time, verdict
from orbitlife._forecast.environment.environment import Environment
from orbitlife._forecast.environment.sources import environment_for
from orbitlife._forecast.inputs.input_warnings import warn
from orbitlife._forecast.inputs.options import Options, option_mjd
from orbitlife._forecast.inputs.orbit import Orbit
from orbitlife._forecast.inputs.spacecraft import Spacecraft
from orbitlife._forecast.inputs.times import Limit, as_mjd
from orbitlife._forecast.pipeline import predict_orbit
from orbitlife._forecast.results.notes import UNSTEADY_SOLUTIONS
from orbitlife._forecast.results.rows import Batch
from orbitlife._progress import tracked
from orbitlife._propagation.averaged.packing import ECCENTRIC_ABOVE
from orbitlife._propagation.mean_elements import HIGHEST_APOGEE_KM, HIGHEST_PERIGEE_KM

_LOWEST_START_KM = 130.0  # of the perigee; from there anything is down within hours
_MOST_BETA_M2_KG = 20.0  # a large sail
_LEAST_BETA_M2_KG = 1e-4  # less than solid metal's
_SIZE_STEP = 1.01
_FEW_MEMBERS = 120

Outcomes = Sequence[Outcome]


class Goal(NamedTuple):
    """To be down in time with at least this probability, among all members or the first `members`."""

    probability: float
    members: int | None = None


def solve(
    values: Sequence[float], vary: Callable[[float], Outcomes], environment: Environment, goal: Goal
) -> float | None:
    """Return a value that meets the goal while the next does not, or None if not even the first does.

    The `values` run from easy to hard. Each is flown as it would be by itself, so the answer passes then too.
    """

    def passes(own: Goal, index: int) -> bool:
        return meets(vary(values[index]), environment, own)

    if not values:
        return None
    most = min(goal.members or environment.options.members, environment.options.members)
    guess, sizes = None, [most, goal.members]
    # Before a manoeuvre each member is flown in full. So few find the place, and more only walk from there.
    if any(phase.has_target for each in vary(values[0]) for phase in each.case.phases):
        sizes.insert(0, min(_FEW_MEMBERS, most))
    for members in tracked(sizes):
        guess = _last_passing(partial(passes, goal._replace(members=members)), len(values), guess)
    return None if guess is None or guess < 0 else values[guess]


def _last_passing(passes: Callable[[int], bool], count: int, guess: int | None) -> int:
    """Return an index that passes while the next does not, or −1. Steps from a `guess` double."""
    passing, failing, step = -1, count, 1
    while failing - passing > 1:
        index = (passing + failing) // 2
        if guess is not None and (passing < 0 or failing == count):
            index = min(max(guess, passing + 1), failing - 1)
        if passes(index):
            passing, guess = index, guess if guess is None else index + step
        else:
            failing, guess = index, guess if guess is None else index - step
        step *= 2
    return passing


def meets(outcomes: Outcomes, environment: Environment, goal: Goal) -> bool:
    """Return whether a design meets the goal. As in an assessment, more members decide a close one."""
    if not outcomes:
        return False
    for flown in (environment, closer_look(outcomes[0].case, environment)):
        timely = [
            in_time(each.case, (each.deadline,), flown, goal.members or flown.options.members)[0]
            for each in outcomes
        ]
        if not (found := verdict(outcomes, timely, goal.probability)).close or goal.members:
            break
    return found.reached


def highest_altitude_km(
    orbit: Orbit,
    flown_from: Callable[[Orbit], Outcomes],
    environment: Environment,
    goal: Goal,
    lowest_perigee_km: float = _LOWEST_START_KM,
) -> float | None:
    """Return it in whole kilometres. The eccentricity is kept, and a sun-synchronous orbit stays so."""

    def vary(altitude_km: float) -> Outcomes:
        try:
            return flown_from(replace(orbit, altitude_km=altitude_km))
        except InputError:
            return ()

    radius_km = EARTH_RADIUS_M / 1e3
    lowest_km, highest_km = (
        (radius_km + perigee_km) / (1 - orbit.eccentricity) - radius_km
        for perigee_km in (max(lowest_perigee_km, _LOWEST_START_KM), HIGHEST_PERIGEE_KM)
    )
    highest_km = min(highest_km, (radius_km + HIGHEST_APOGEE_KM) / (1 + orbit.eccentricity) - radius_km)
    altitudes_km = np.arange(math.ceil(lowest_km), highest_km + 1e-6).tolist()
    return solve(altitudes_km, vary, environment, goal)


def sizes_by_step(beta_per_size: float) -> list[float]:
    """Return sizes from a sail's to metal's, of three digits, so that the one printed is one that passed."""
    most, least = np.log([_MOST_BETA_M2_KG / beta_per_size, _LEAST_BETA_M2_KG / beta_per_size])
    return [float(f"{size:.3g}") for size in np.exp(np.arange(most, least, -math.log(_SIZE_STEP)))]


def solve_altitude(orbit: Orbit, beta_m2_kg: float, limit: Limit, options: Options) -> Batch:
    """Return the forecast for the highest altitude that meets the limit. The orbit's own is not used."""
    beta, (environment, deadline) = Beta.given(beta_m2_kg, options.beta_sd), _question(orbit, limit, options)

    def flown_from(each: Orbit) -> Outcomes:
        return [Outcome(1, Case(planned_elements(each), beta), deadline)]

    found_km = highest_altitude_km(orbit, flown_from, environment, Goal(limit.probability))
    if found_km is None:
        raise InputError(
            f"even a perigee of {_LOWEST_START_KM:g} km with β = {beta_m2_kg:g} m²/kg does not meet the limit"
        )
    return _forecast(replace(orbit, altitude_km=found_km), beta, deadline, limit, environment)


def solve_area(orbit: Orbit, mass_kg: float, cd: float, limit: Limit, options: Options) -> Batch:
    """Return the forecast for the least mean cross-section that meets the limit."""
    per_m2, start = Spacecraft(mass_kg=mass_kg, area_m2=1.0, cd=cd).beta_m2_kg, planned_elements(orbit)
    environment, deadline = _question(orbit, limit, options)
    area_m2 = solve(
        sizes_by_step(per_m2),
        lambda m2: [Outcome(1, Case(start, Beta.given(m2 * per_m2, options.beta_sd)), deadline)],
        environment,
        Goal(limit.probability),
    )
    if area_m2 is None:
        raise InputError(
            f"even {orbit.altitude_km:,.0f} km with β = {_MOST_BETA_M2_KG:g} m²/kg does not meet the limit"
        )
    found = _forecast(orbit, Beta.given(area_m2 * per_m2, options.beta_sd), deadline, limit, environment)
    return replace(found, spacecraft=Spacecraft(mass_kg=mass_kg, area_m2=area_m2, cd=cd))


def _forecast(orbit: Orbit, beta: Beta, deadline: Deadline, limit: Limit, environment: Environment) -> Batch:
    """Return the forecast of a solution, from the members that found it to pass."""
    case = Case(planned_elements(orbit), beta)
    timely = list(in_time(case, (deadline,), environment, environment.options.members))
    if verdict([Outcome(1, case, deadline)], timely, limit.probability).close:
        environment = closer_look(case, environment)
    return replace(predict_orbit(orbit, beta.m2_kg, environment, keep_tracks=True), limit=limit)


def _question(orbit: Orbit, limit: Limit, options: Options) -> tuple[Environment, Deadline]:
    epoch_mjd = as_mjd(orbit.epoch, "the epoch")
    deadline_mjd = (option_mjd(options, "end_of_mission") or epoch_mjd) + limit.years * DAYS_PER_YEAR
    if deadline_mjd <= epoch_mjd:
        raise InputError("the limit runs out before the epoch; check the end of the mission")
    if orbit.eccentricity > ECCENTRIC_ABOVE:
        warn([UNSTEADY_SOLUTIONS])
    return environment_for(options, epoch_mjd, planned=True), Deadline(0, deadline_mjd - epoch_mjd)
