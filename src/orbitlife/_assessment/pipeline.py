"""One mission's whole assessment, and a batch of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

import numpy as np

from orbitlife._arrays import Flags, Floats
from orbitlife._assessment.advice import Solutions, later_launches, needed_delta_v_m_s, solutions
from orbitlife._assessment.inputs.mission import FailedMission, Mission, Rule
from orbitlife._assessment.risk.screening import Flight, Risks, screened
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._errors import InputError, describe_failure
from orbitlife._forecast.chances import Verdict, closer_look, verdict
from orbitlife._forecast.environment.environment import Environment
from orbitlife._forecast.environment.sources import environment_for
from orbitlife._forecast.flights.fly import fly, phase_starts_mjd
from orbitlife._forecast.flights.lifetimes import Lifetimes
from orbitlife._forecast.inputs.options import Options
from orbitlife._progress import tracked
from orbitlife._sun.conventions import constant_sun, msafe_suns, repeated_cycle_23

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
    """`planned` has the disposal working, and `fallback` has it failing.

    `starts_mjd` has a row for each phase as planned, with the time at which each member begins it.
    """

    mission: Mission
    environment: Environment
    planned: Lifetimes
    fallback: Lifetimes
    starts_mjd: Floats
    asked_members: int
    conventional: Sequence[ConventionalLife] = ()
    solutions: dict[str, Solutions] | None = None
    later: Floats | None = None

    @cached_property
    def risks(self) -> Risks:
        mission, (planned, failed) = self.mission, self.mission.cases()
        flights = [
            Flight(1 - mission.disposal_failure, self.planned, planned.phases, self.starts_mjd),
            Flight(
                mission.disposal_failure, self.fallback, failed.phases, self.starts_mjd[: len(failed.phases)]
            ),
        ]
        return screened(mission, [each for each in flights if each.chance])

    def start_mjd(self, phase: int) -> float:
        return float(np.median(self.starts_mjd[phase]))

    @property
    def end_mjd(self) -> float:
        """The end of the mission."""
        return self.start_mjd(self.mission.disposal)

    @property
    def disposal_days(self) -> float | None:
        """From the end of the mission to the start of the last fall."""
        days = self.starts_mjd[-1] - self.starts_mjd[self.mission.disposal]
        return float(np.median(days)) if self.mission.has_disposal_step else None

    @property
    def delta_v_m_s(self) -> float | None:
        """That of the whole disposal."""
        first = self.mission.disposal
        powered = any(phase.has_target for phase in self.mission.phases[first:])
        return needed_delta_v_m_s(self.planned.delta_v_m_s[first:]) if powered else None

    def deadline_mjd(self, rule: Rule) -> float:
        """Return the median. Where a spiral ends on arrival, each member is judged by its own."""
        phase, days = self.mission.clock(rule).deadline
        return self.start_mjd(phase) + days

    def timely(self, rule: Rule) -> list[Flags]:
        """Return which members are down in time, as planned and if the disposal fails."""
        flown = zip((self.planned, self.fallback), self.mission.deadlines(rule), strict=True)
        return [each.reentry_mjd <= self.starts_mjd[phase] + days for each, (phase, days) in flown]

    def verdict(self, rule: Rule) -> Verdict:
        outcomes = self.mission.outcomes(rule)
        return verdict(outcomes, self.timely(rule)[: len(outcomes)], self.mission.required_probability(rule))

    def success(self, rule: Rule) -> float:
        """Return the chance that the disposal works, or fails and leaves the craft down in time even so."""
        return round(1 - self.mission.disposal_failure * (1 - float(self.timely(rule)[1].mean())), 12)

    def probability_down_by(self, mjd: float) -> float:
        """Return it with the chance that the disposal fails counted in."""
        failure = self.mission.disposal_failure
        planned, fallback = (np.mean(each.reentry_mjd <= mjd) for each in (self.planned, self.fallback))
        return round(float(planned + failure * (fallback - planned)), 12)

    def quantile_mjd(self, share: float) -> float:
        """Return it with the chance that the disposal fails counted in; infinite past the horizon."""
        failure = self.mission.disposal_failure
        if not failure:
            return self.planned.quantile_mjd(share)
        mjd = np.concatenate([each.reentry_mjd for each in (self.planned, self.fallback)])
        weights = np.repeat([1 - failure, failure], len(mjd) // 2)
        return float(np.quantile(mjd, share, weights=weights, method="inverted_cdf"))

    @property
    def sweep(self) -> Floats | None:
        """The probability for each rule and each of `DELAYS_YEARS`."""
        own = [self.verdict(each).probability for each in self.mission.rules]
        return None if self.later is None else np.column_stack([own, self.later])


def assess_missions(
    missions: Sequence[Mission | FailedMission],
    options: Options,
    quick: bool = False,
) -> Iterator[Assessment | FailedMission]:
    """Yield each mission's assessment, or why it has none. `quick` leaves out the sweep and the solutions."""
    if options.end_of_mission is not None:
        raise InputError(
            "a mission ends where its disposal begins; leave `end_of_mission` out of the options"
        )
    environment_at = lru_cache(maxsize=1)(partial(environment_for, options, up_to_date=True))
    for mission in tracked(missions):
        if isinstance(mission, FailedMission):
            yield mission
            continue
        # A fault in the options or their files is no mission's, and stops the batch.
        environment = environment_at(
            mission.start.as_of_mjd or mission.epoch_mjd, planned=not mission.in_flight
        )
        try:
            yield assess_mission(mission, environment, quick)
        except Exception as error:
            yield FailedMission(mission.name, describe_failure(None, error))


def assess_mission(mission: Mission, environment: Environment, quick: bool = False) -> Assessment:
    if (beta_sd := environment.options.beta_sd) is not None:
        replaced = (
            ["the option's spread of β replaces `beta_sd`"] if mission.beta_sd not in (None, beta_sd) else []
        )
        mission = replace(mission, beta_sd=beta_sd, notes=(*mission.notes, *replaced))
    found = None
    for stage in tracked(("verdict",) if quick else ("verdict", "solutions", "sweep")):
        if found is None:
            found = _judged(mission, environment)
        elif stage == "solutions":
            found = replace(found, solutions=solutions(mission, environment))
        elif not mission.in_flight:
            found = replace(found, later=later_launches(mission, environment))
    assert found is not None
    # Here, so that a fault in them is this mission's alone.
    _ = found.risks
    return found


def _judged(mission: Mission, environment: Environment) -> Assessment:
    found = _flown(mission, environment, environment.options.members)
    closer = closer_look(mission.cases()[0], environment)
    if closer is not environment and any(found.verdict(rule).close for rule in mission.rules):
        found = _flown(mission, closer, found.asked_members)
    return replace(found, conventional=_conventional_lives(mission, environment, found.planned.horizon_mjd))


def _flown(mission: Mission, environment: Environment, asked_members: int) -> Assessment:
    cases = mission.cases()[: 1 + mission.has_disposal_step]
    starts_mjd = phase_starts_mjd(cases[0], environment)
    deadlines = [mission.clock(rule).deadline for rule in mission.rules]
    horizon_mjd = max(
        mission.epoch_mjd + environment.options.horizon_years * DAYS_PER_YEAR,
        starts_mjd.max(),
        *(starts_mjd[phase].max() + days for phase, days in deadlines),
    )
    flown = [fly(case, environment, horizon_mjd=horizon_mjd, keep_tracks=True) for case in tracked(cases)]
    return Assessment(mission, environment, flown[0], flown[-1], starts_mjd, asked_members)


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
