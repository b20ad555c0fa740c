"""A mission: an orbit, the phases flown in it, and the rules that it is judged against."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from orbitlife._assessment.risk.flux import Profile
from orbitlife._assessment.risk.populations import Population
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._forecast.case import GIVEN_LN_BETA_SCALE, Beta, Case, Deadline, Phase, planned_elements
from orbitlife._forecast.chances import Outcome
from orbitlife._forecast.inputs.orbit import Orbit
from orbitlife._forecast.inputs.times import DEFAULT_PROBABILITY, as_mjd
from orbitlife._forecast.state.initial_state import InitialState

CLOCKS = (
    *("end_of_mission", "injection", "end_of_mission_if_manoeuvrable", "last_manoeuvre"),
    *("end_of_life_if_manoeuvrable", "end_of_collision_avoidance"),
)
_HAIR = 1e-9  # the difference between "at least" and "above"


@dataclass(frozen=True, kw_only=True)
class Rule:
    """With `times_operations`, the limit is that many missions' lengths, from `least_years` to the limit."""

    name: str
    title: str
    limit_years: float
    clock: str = "end_of_mission"
    times_operations: float | None = None
    least_years: float = 0.0
    probability: float | None = None
    success_at_least: float | None = None
    success_above: float | None = None
    source: str = "Stated in the mission file"
    date: str = ""
    checked: str = ""
    remark: str = ""

    @property
    def least_success(self) -> float:
        """The chance of a successful disposal that the rule asks for, or 0."""
        return max((self.success_at_least or 0.0) - _HAIR, (self.success_above or -_HAIR) + _HAIR)


class Clock(NamedTuple):
    """A rule's time for one mission. It starts `earlier_days` before a phase, at the `event`."""

    event: str
    phase: int
    limit_years: float
    earlier_days: float = 0.0

    @property
    def deadline(self) -> Deadline:
        return Deadline(self.phase, self.limit_years * DAYS_PER_YEAR - self.earlier_days)


@dataclass(frozen=True)
class Start:
    """A planned orbit and what the members draw of it, or the orbit of a craft in flight with its `state`.

    `beta` is that state's, unless the mission gives a body.
    """

    orbit: Orbit
    altitude_sd_km: float = 0.0
    any_node: bool = False
    state: InitialState | None = field(default=None, compare=False)
    as_of_mjd: float | None = None
    beta: Beta | None = None
    days_in_flight: float = 0.0
    injection_guessed: bool = False

    def with_given_sizes(self) -> "Start":
        """Return it for a mission whose later phases state a size, which no history has measured."""
        assert self.beta is not None
        return replace(self, beta=replace(self.beta, ln_scale=max(self.beta.ln_scale, GIVEN_LN_BETA_SCALE)))


def passive(phase: Phase) -> Phase:
    """Return the fall of a phase's craft if it dies: unpowered, and tumbling."""
    if phase.spacecraft is None:
        return Phase(beta_m2_kg=phase.beta_m2_kg, mass_kg=phase.mass_kg)
    tumbling = replace(phase.spacecraft, attitude="tumbling")
    return Phase(beta_m2_kg=tumbling.beta_m2_kg, spacecraft=tumbling)


@dataclass(frozen=True, kw_only=True)
class Mission:
    """The mission ends, and the disposal begins, with the phase of index `disposal`.

    `as_written` is the mission in the form of its file, and `phases_from` reads that file's phases and its
    disposal for another orbit. `stowed` is the body before a first phase that enlarges it.
    """

    name: str
    start: Start
    phases: tuple[Phase, ...]
    disposal: int
    phases_from: Callable[[Orbit], tuple[tuple[Phase, ...], int]] = field(compare=False)
    stowed: Phase | None = None
    rules: tuple[Rule, ...]
    probability: float = DEFAULT_PROBABILITY
    disposal_failure: float = 0.0
    manoeuvrable: bool | None = None
    beta_sd: float | None = None
    casualty_area_m2: float | None = None
    population: Population | None = field(default=None, compare=False)
    flux_1cm: Profile | None = field(default=None, compare=False)
    source: str = ""
    notes: tuple[str, ...] = ()
    as_written: dict[str, Any] = field(default_factory=dict, compare=False)

    @property
    def orbit(self) -> Orbit:
        return self.start.orbit

    @property
    def in_flight(self) -> bool:
        return self.start.state is not None

    @property
    def epoch_mjd(self) -> float:
        return as_mjd(self.orbit.epoch, "the epoch")

    @property
    def years(self) -> float:
        """The stated length of the mission. A spiral that ends on arrival is no part of it."""
        return sum(phase.years or 0.0 for phase in self.phases[: self.disposal])

    @property
    def fallback(self) -> Phase:
        """What follows the mission if the disposal fails."""
        before = self.phases[max(self.disposal - 1, 0)]
        if self.disposal == 0 and self.disposal_failure:
            before = self.stowed or before
        if self.disposal == 0 and self.disposal_failure and before.spacecraft is not None:
            before = replace(before, spacecraft=replace(before.spacecraft, sail_m2=0.0))
        return passive(before)

    @property
    def has_disposal_step(self) -> bool:
        return any(
            phase.has_target or phase.hold_orbit or phase.beta_m2_kg != self.fallback.beta_m2_kg
            for phase in self.phases[self.disposal :]
        )

    @property
    def manoeuvres_recurrently(self) -> bool:
        return bool(self.manoeuvrable) or any(phase.manoeuvrable for phase in self.phases)

    @property
    def last_manoeuvre(self) -> int | None:
        """The phase at whose start the craft can manoeuvre for the last time, if it ever can."""
        ends = [
            min(number + 1, len(self.phases) - 1) if phase.manoeuvrable else number
            for number, phase in enumerate(self.phases)
            if phase.manoeuvrable or (phase.has_target and phase.manoeuvrable is None)
        ]
        return max(ends, default=0 if self.manoeuvrable else None)

    def launched_to(self, orbit: Orbit) -> "Mission":
        phases, disposal = self.phases_from(orbit)
        return replace(self, start=replace(self.start, orbit=orbit), phases=phases, disposal=disposal)

    def cases(self) -> tuple[Case, Case]:
        """Return the flight as planned, and that if the disposal fails."""
        start, state = self.start, self.start.state
        usual = max(
            each.spacecraft.ln_beta_scale if each.spacecraft else GIVEN_LN_BETA_SCALE for each in self.phases
        )
        beta = start.beta or Beta.given(
            self.phases[0].beta_m2_kg, usual if self.beta_sd is None else self.beta_sd
        )
        if self.beta_sd is not None and beta.source == "opm":
            beta = replace(beta, ln_scale=self.beta_sd)
        if state is None or state.case is None:
            planned = Case(
                planned_elements(self.orbit), beta, self.phases, 0.0, start.altitude_sd_km, start.any_node
            )
        else:
            planned = replace(state.case, beta=beta, phases=self.phases)
        return planned, replace(planned, phases=(*self.phases[: self.disposal], self.fallback))

    def deadlines(self, rule: Rule) -> tuple[Deadline, Deadline]:
        """Return the deadline of each of the `cases`. A failed craft makes no later manoeuvre."""
        planned = self.clock(rule).deadline
        return planned, planned._replace(phase=min(planned.phase, self.disposal))

    def outcomes(self, rule: Rule) -> list[Outcome]:
        """Return those of the `cases` that can happen.

        A failure does not count against the disposal's success if the craft is down in time all the same.
        """
        failure = self.disposal_failure
        least_share = 1 - (1 - rule.least_success) / failure if failure else 0.0
        both = map(Outcome, (1 - failure, failure), self.cases(), self.deadlines(rule), (0.0, least_share))
        return list(both)[: 2 if failure else 1]

    def required_probability(self, rule: Rule) -> float:
        return self.probability if rule.probability is None else rule.probability

    def clock(self, rule: Rule) -> Clock:
        limit_years, last, start = rule.limit_years, self.last_manoeuvre, self.start
        if rule.times_operations is not None:
            years = self.years + (0.0 if start.injection_guessed else start.days_in_flight / DAYS_PER_YEAR)
            limit_years = min(max(rule.times_operations * years, rule.least_years), limit_years)
        injection = Clock("injection", 0, limit_years, start.days_in_flight)
        needs_recurrence = rule.clock.endswith("if_manoeuvrable")
        if rule.clock == "injection":
            return injection
        if last is None and (needs_recurrence or rule.clock == "last_manoeuvre"):
            return injection._replace(event="injection, as the craft cannot manoeuvre")
        if needs_recurrence and not self.manoeuvres_recurrently:
            return injection._replace(event="injection, as the craft cannot manoeuvre again and again")
        phase = self.disposal
        if last is not None and rule.clock == "end_of_life_if_manoeuvrable":
            phase = max(last, phase)
        elif last is not None and rule.clock in ("last_manoeuvre", "end_of_collision_avoidance"):
            # During the mission, the phase that a burn opens is a powered one to its end.
            opened = last < phase and self.phases[last].has_target and self.phases[last].manoeuvrable is None
            phase = last + (opened and rule.clock == "end_of_collision_avoidance")
        event = "the end of the mission" if phase == self.disposal else "the last manoeuvre"
        return Clock(event, phase, limit_years)


@dataclass(frozen=True)
class FailedMission:
    """A design that could not be read or flown. It keeps its place in a batch."""

    name: str
    reason: str
