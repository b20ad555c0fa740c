"""One mission's whole assessment, and a batch of them."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._assessment.conventions import ConventionalLife, conventional_lives
from orbitlife._assessment.flights import Errors, Operations
from orbitlife._assessment.inputs.mission import FailedMission, Mission, Rule
from orbitlife._assessment.outcomes import fly_outcome
from orbitlife._assessment.solutions import Solutions, Solver, burn_delta_v_m_s
from orbitlife._assessment.sweep import DELAYS_YEARS, MOST_MEMBERS, Sweep, later_launches
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._errors import InputError, describe_failure
from orbitlife._forecast.flights.lifetimes import Lifetimes
from orbitlife._forecast.flights.variants import member_variants, typical_radiation_m2_kg
from orbitlife._forecast.futures.preparation import prepare_futures
from orbitlife._forecast.futures.skies import Futures
from orbitlife._forecast.inputs.options import Options
from orbitlife._forecast.pipeline import Progress
from orbitlife._forecast.results.cautions import UNSTEADY_SOLUTIONS, unused_options
from orbitlife._forecast.state.planned import given_subject, planned_elements
from orbitlife._forecast.state.subject import given_beta_sd
from orbitlife._propagation.averaged.packing import ECCENTRIC_ABOVE

# The shares of the progress bar for the weather, the solutions, the sweep and the whole lives.
_STAGES = (0.1, 0.45, 0.15, 0.3)
# Below this share, an early re-entry is not worth a note.
_NOTABLE_SHARE = 0.05
# Every member flies this long after the mission, the longest of the usual limits, whichever rules are asked.
_JUDGED_YEARS = 25
# With fewer, a probability near 90 % has a standard error of over 3 points.
_ENOUGH_MEMBERS = 100
# A transfer orbit takes many times as long to fly, so by default it gets fewer members.
_MEMBERS_IF_SLOW = 200


@dataclass(frozen=True)
class Assessment:
    """`planned` has the disposal step working, and `fallback` has it failing."""

    mission: Mission
    options: Options
    futures: Futures
    beta_sd: float
    planned: Lifetimes
    fallback: Lifetimes
    conventional: list[ConventionalLife]
    delta_v_m_s: float | None
    solutions: dict[str, Solutions] | None = None
    later: Sweep | None = None

    def deadline_mjd(self, rule: Rule) -> float:
        return self.mission.epoch_mjd + self.mission.clock(rule).deadline_days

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
    def sweep(self) -> Sweep | None:
        """The mission's own launch, then the later ones."""
        if self.later is None:
            return None
        own: Floats = np.array(
            [self.probability_down_by(self.deadline_mjd(each)) for each in self.mission.rules]
        )
        return Sweep(
            np.append(self.mission.epoch_mjd, self.later.launch_mjd),
            np.column_stack([own, self.later.probability]),
        )

    @property
    def notes(self) -> list[str]:
        notes = [*self.mission.notes, *unused_options(self.options, planned=True, beta_given=True)]
        if (early := np.mean(self.planned.reentry_mjd < self.mission.end_mjd)) >= _NOTABLE_SHARE:
            notes.append(
                f"the craft comes down before the end of its mission in {100 * early:.0f} % of the members"
            )
        notes += self.planned.notes
        if self.solutions is not None and self.mission.orbit.eccentricity > ECCENTRIC_ABOVE:
            notes.append(UNSTEADY_SOLUTIONS)
        if (members := self.futures.assumptions.members) < _ENOUGH_MEMBERS:
            notes.append(f"with only {members} members, the probabilities are rough; the default is 1,000")
        return notes


def assess_missions(
    missions: Sequence[Mission | FailedMission],
    options: Options,
    quick: bool = False,
    progress: Progress | None = None,
) -> Iterator[Assessment | FailedMission]:
    """Yield each mission's assessment, or why it has none. `quick` leaves out the sweep and the solutions."""
    if options.end_of_mission is not None:
        raise InputError(
            "a mission ends where its last phase begins; leave `end_of_mission` out of the options"
        )
    futures_for = lru_cache(maxsize=1)(
        lambda epoch_mjd, members: prepare_futures(replace(options, members=members), epoch_mjd)
    )
    for index, mission in enumerate(missions):
        if isinstance(mission, FailedMission):
            yield mission
            continue
        # A fault in the options or their files is no mission's, and stops the batch.
        slow = mission.orbit.eccentricity > ECCENTRIC_ABOVE
        futures = futures_for(mission.epoch_mjd, options.members or (_MEMBERS_IF_SLOW if slow else None))
        try:
            yield assess_mission(mission, options, futures, quick, _part(progress, index, len(missions)))
        except Exception as error:
            yield FailedMission(mission.name, describe_failure(None, error))


def assess_mission(
    mission: Mission,
    options: Options,
    futures: Futures,
    quick: bool = False,
    progress: Progress | None = None,
) -> Assessment:
    start, last = planned_elements(mission.orbit), mission.phases[-1]
    beta_sd = given_beta_sd(mission.beta_sd if options.beta_sd is None else options.beta_sd)
    subject = given_subject(start, last.beta_m2_kg, beta_sd)
    variants = member_variants(subject, futures)
    errors = Errors(
        variants.beta_m2_kg / last.beta_m2_kg, variants.radiation_m2_kg / typical_radiation_m2_kg(subject)
    )
    operations = Operations(start, mission.phases[:-1], futures, errors)
    stages = (0.0, 0.0, 0.0, 1.0) if quick else _STAGES

    def ticker(stage: int, ticks: int) -> Callable[[], None]:
        done = itertools.count(1)
        return lambda: (
            progress(sum(stages[:stage]) + stages[stage] * next(done) / ticks) if progress else None
        )

    # These stop at the deadlines, and go first, while the members' weather still fits in memory.
    solutions = later = None
    last_deadline_mjd = mission.epoch_mjd + max(mission.clock(rule).deadline_days for rule in mission.rules)
    if not quick:
        # Each member's weather is made once, as far as any search or later launch will need it.
        on_weather = ticker(0, operations.members)
        for member in range(operations.members):
            delay_days = DELAYS_YEARS[-1] * DAYS_PER_YEAR * (member < MOST_MEMBERS)
            futures.member_sky(member, mission.epoch_mjd, last_deadline_mjd + delay_days + 1, False)
            on_weather()
        solver = Solver(mission, operations, ticker(1, 3 * len(mission.rules)))
        solutions = {rule.name: solver.solve(rule) for rule in mission.rules}
        later = later_launches(mission, operations, ticker(2, len(DELAYS_YEARS) - 1))

    horizon_mjd = max(
        mission.epoch_mjd + futures.assumptions.horizon_years * DAYS_PER_YEAR,
        mission.end_mjd,
        last_deadline_mjd,
    )
    on_member = ticker(3, operations.members * (1 + mission.has_disposal_step))
    judged_mjd = max(last_deadline_mjd, mission.end_mjd + _JUDGED_YEARS * DAYS_PER_YEAR)
    planned = fly_outcome(operations, last, judged_mjd, horizon_mjd, on_member)
    fallback = planned
    if mission.has_disposal_step:
        fallback = fly_outcome(operations, mission.fallback, judged_mjd, horizon_mjd, on_member)
    return Assessment(
        mission,
        options,
        futures,
        beta_sd,
        planned,
        fallback,
        conventional_lives(mission, futures, options, horizon_mjd),
        None if last.perigee_km is None else burn_delta_v_m_s(operations, last.perigee_km),
        solutions,
        later,
    )


def _part(progress: Progress | None, index: int, count: int) -> Progress | None:
    return None if progress is None else lambda share: progress((index + share) / count)
