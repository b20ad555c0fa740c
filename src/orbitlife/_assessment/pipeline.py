"""One mission's whole assessment, and a batch of them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._assessment.advice import Solutions, later_launches, needed_delta_v_m_s, solutions
from orbitlife._assessment.inputs.mission import FailedMission, Mission
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._errors import InputError, describe_failure
from orbitlife._forecast.environment.environment import Environment
from orbitlife._forecast.environment.sources import environment_for
from orbitlife._forecast.flights.fly import fly
from orbitlife._forecast.flights.lifetimes import Lifetimes
from orbitlife._forecast.inputs.options import MEMBERS, Options
from orbitlife._forecast.results.notes import UNSTEADY_SOLUTIONS, unused_options
from orbitlife._progress import tracked
from orbitlife._propagation.averaged.packing import ECCENTRIC_ABOVE
from orbitlife._sun.conventions import constant_sun, msafe_suns, repeated_cycle_23

_NOTABLE_SHARE = 0.05  # of early re-entries, to be worth a note
_ENOUGH_MEMBERS = 100  # with fewer, a probability near 90 % has a standard error of over 3 points
# F10.7 and Ap of ECSS's low, moderate and high long-term activity.
_CONSTANT_SUNS = {"low_sun": (65, 0), "moderate_sun": (140, 15), "high_sun": (250, 45)}
_MSAFE_KEYS = ("msafe_95", "msafe_50", "msafe_5")
CONVENTIONAL_KEYS = (*_CONSTANT_SUNS, "cycle_23", *_MSAFE_KEYS)


class ConventionalLife(NamedTuple):
    """The re-entries under one fixed Sun, as planned and if the disposal fails; infinite past the horizon."""

    key: str
    label: str
    reentry_mjd: float
    fallback_reentry_mjd: float


@dataclass(frozen=True)
class Assessment:
    """`planned` has the disposal step working, and `fallback` has it failing."""

    mission: Mission
    environment: Environment
    planned: Lifetimes
    fallback: Lifetimes
    conventional: list[ConventionalLife]
    solutions: dict[str, Solutions] | None = None
    later: Floats | None = None

    @property
    def delta_v_m_s(self) -> float | None:
        burns = self.mission.phases[-1].perigee_km is not None
        return needed_delta_v_m_s(self.planned.delta_v_m_s[-1]) if burns else None

    def probability_down_by(self, mjd: float) -> float:
        """Return it with the chance that the disposal step fails counted in."""
        failure = self.mission.disposal_failure
        planned, fallback = (np.mean(each.reentry_mjd <= mjd) for each in (self.planned, self.fallback))
        return round(float(planned + failure * (fallback - planned)), 12)

    def quantile_mjd(self, share: float) -> float:
        """Return it with the chance that the disposal step fails counted in; infinite past the horizon."""
        failure = self.mission.disposal_failure
        if not failure:
            return self.planned.quantile_mjd(share)
        mjd = np.concatenate([each.reentry_mjd for each in (self.planned, self.fallback)])
        weights = np.repeat([1 - failure, failure], len(mjd) // 2)
        return float(np.quantile(mjd, share, weights=weights, method="inverted_cdf"))

    @property
    def sweep(self) -> Floats | None:
        """The probability for each rule and each of `DELAYS_YEARS`."""
        own = [self.probability_down_by(self.mission.deadline_mjd(each)) for each in self.mission.rules]
        return None if self.later is None else np.column_stack([own, self.later])

    @property
    def notes(self) -> list[str]:
        notes = [
            *self.mission.notes,
            *unused_options(self.environment.options, planned=True, beta_given=True),
        ]
        if (early := np.mean(self.planned.reentry_mjd < self.mission.end_mjd)) >= _NOTABLE_SHARE:
            notes.append(
                f"the craft comes down before the end of its mission in {100 * early:.0f} % of the members"
            )
        notes += self.planned.notes
        if self.solutions is not None and self.mission.orbit.eccentricity > ECCENTRIC_ABOVE:
            notes.append(UNSTEADY_SOLUTIONS)
        if (members := self.environment.options.members) < _ENOUGH_MEMBERS:
            notes.append(
                f"with only {members} members, the probabilities are rough; the default is {MEMBERS:,}"
            )
        return notes


def assess_missions(
    missions: Sequence[Mission | FailedMission],
    options: Options,
    quick: bool = False,
) -> Iterator[Assessment | FailedMission]:
    """Yield each mission's assessment, or why it has none. `quick` leaves out the sweep and the solutions."""
    if options.end_of_mission is not None:
        raise InputError(
            "a mission ends where its last phase begins; leave `end_of_mission` out of the options"
        )
    environment_at = lru_cache(maxsize=1)(partial(environment_for, options, planned=True))
    for mission in tracked(missions):
        if isinstance(mission, FailedMission):
            yield mission
            continue
        # A fault in the options or their files is no mission's, and stops the batch.
        environment = environment_at(mission.epoch_mjd)
        try:
            yield assess_mission(mission, environment, quick)
        except Exception as error:
            yield FailedMission(mission.name, describe_failure(None, error))


def assess_mission(mission: Mission, environment: Environment, quick: bool = False) -> Assessment:
    if (beta_sd := environment.options.beta_sd) is not None:
        mission = replace(mission, beta_sd=beta_sd)
    horizon_mjd = max(
        mission.epoch_mjd + environment.options.horizon_years * DAYS_PER_YEAR,
        mission.end_mjd,
        *map(mission.deadline_mjd, mission.rules),
    )
    cases = mission.cases()[: 1 + mission.has_disposal_step]
    stages: list[Callable[[], Any]] = [
        lambda: [
            fly(case, environment, horizon_mjd=horizon_mjd, keep_tracks=True) for case in tracked(cases)
        ],
        partial(_conventional_lives, mission, environment, horizon_mjd),
    ]
    if not quick:
        stages += [partial(solutions, mission, environment), partial(later_launches, mission, environment)]
    lifetimes, *others = (stage() for stage in tracked(stages))
    return Assessment(mission, environment, lifetimes[0], lifetimes[-1], *others)


def _conventional_lives(
    mission: Mission, environment: Environment, horizon_mjd: float
) -> list[ConventionalLife]:
    """Return the lives as other tools give them: one flight through the plain model under each fixed Sun."""
    suns = {key: constant_sun(*indices) for key, indices in _CONSTANT_SUNS.items()}
    if (repeated := repeated_cycle_23(environment.weather, mission.epoch_mjd)) is not None:
        suns["cycle_23"] = repeated
    if curves := next(filter(None, map(msafe_suns, environment.weather.outlooks)), None):
        suns |= dict(zip(_MSAFE_KEYS, curves, strict=True))
    fixed = environment.under(list(suns.values()))
    planned, fallback = (fly(case, fixed, horizon_mjd=horizon_mjd).reentry_mjd for case in mission.cases())
    return list(map(ConventionalLife, suns, (sun.label for sun in suns.values()), planned, fallback))
