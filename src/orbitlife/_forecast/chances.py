"""The chance of being down in time, its sampling error, and the verdict on it."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from orbitlife._arrays import Flags
from orbitlife._forecast.case import Case, Deadline
from orbitlife._forecast.environment.environment import Environment
from orbitlife._forecast.flights.fly import fly, phase_starts_mjd
from orbitlife._forecast.flights.retiming import is_retimable

CLOSE_SDS = 2.0  # a verdict that is this near its limit could turn with the seed


class Outcome(NamedTuple):
    """One way in which a design can go. A pass needs `least_share` of its own members to be in time."""

    chance: float
    case: Case
    deadline: Deadline
    least_share: float = 0.0


class Verdict(NamedTuple):
    probability: float
    sd: float
    reached: bool
    close: bool


def verdict(outcomes: Sequence[Outcome], timely: Sequence[Flags], required: float) -> Verdict:
    """`timely` says for each outcome which members are down in time."""
    members = np.array([outcome.chance for outcome in outcomes]) @ np.array(timely)
    probability = round(float(members.mean()), 12)
    # The binomial law's. Even members that all agree leave room for about one that would not.
    sd = float(np.sqrt((members.var() + 1 / len(members)) / len(members)))
    enough = all(own.mean() >= outcome.least_share for outcome, own in zip(outcomes, timely, strict=True))
    return Verdict(
        probability, sd, enough and probability >= required, abs(probability - required) < CLOSE_SDS * sd
    )


def closer_look(case: Case, environment: Environment) -> Environment:
    """Return the environment for a close verdict: one with more members, where retiming makes them cheap."""
    return environment.enlarged if is_retimable(case.start) else environment


@lru_cache(maxsize=64)
def in_time(
    case: Case, deadlines: tuple[Deadline, ...], environment: Environment, members: int | None
) -> Flags:
    """Return a row for each deadline, with the members that are down by it."""
    starts_mjd = phase_starts_mjd(case, environment, members)
    due_mjd = np.array([starts_mjd[phase] + days for phase, days in deadlines])
    horizon_mjd = max(due_mjd.max(), case.start.mjd + 1)
    return fly(case, environment, horizon_mjd=horizon_mjd, members=members).reentry_mjd <= due_mjd
