"""A mission: an orbit, the phases flown in it, and the rules that it is judged against."""

from dataclasses import dataclass, field, replace
from typing import Any

from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._forecast.case import Beta, Case, Phase, planned_elements
from orbitlife._forecast.inputs.orbit import Orbit
from orbitlife._forecast.inputs.times import DEFAULT_PROBABILITY, as_mjd

CLOCKS = ("end_of_mission", "injection", "end_of_mission_if_manoeuvrable", "last_manoeuvre")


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
    source: str = "Stated in the mission file"
    date: str = ""
    remark: str = ""


@dataclass(frozen=True)
class Clock:
    """A rule's time for one mission. `event` says in words what starts it."""

    event: str
    start_years: float
    limit_years: float


@dataclass(frozen=True, kw_only=True)
class Mission:
    """The mission ends where the last phase begins. The change to that phase is the disposal step.

    `as_written` is the mission in the form of its file.
    """

    name: str
    orbit: Orbit
    phases: tuple[Phase, ...]
    rules: tuple[Rule, ...]
    probability: float = DEFAULT_PROBABILITY
    disposal_failure: float = 0.0
    manoeuvrable: bool | None = None
    beta_sd: float | None = None
    source: str = ""
    notes: tuple[str, ...] = ()
    as_written: dict[str, Any] = field(default_factory=dict, compare=False)

    @property
    def epoch_mjd(self) -> float:
        return as_mjd(self.orbit.epoch, "the epoch")

    @property
    def years(self) -> float:
        return sum(phase.years or 0.0 for phase in self.phases)

    @property
    def end_mjd(self) -> float:
        return self.epoch_mjd + self.years * DAYS_PER_YEAR

    @property
    def last_manoeuvre_years(self) -> float | None:
        """When the craft can last manoeuvre: at the mission's end if it says so, else as its phases show."""
        if self.manoeuvrable:
            return self.years
        last, start = None, 0.0
        for phase in self.phases:
            end = start + (phase.years or 0.0)
            last = end if phase.hold_orbit else start if phase.perigee_km is not None else last
            start = end
        return last

    @property
    def fallback(self) -> Phase:
        """The last phase if the disposal step fails: the craft as it was before, passive and tumbling."""
        before = self.phases[max(len(self.phases) - 2, 0)]
        if before.spacecraft is None:
            return Phase(beta_m2_kg=before.beta_m2_kg)
        tumbling = replace(before.spacecraft, attitude="tumbling")
        return Phase(beta_m2_kg=tumbling.beta_m2_kg, spacecraft=tumbling)

    @property
    def has_disposal_step(self) -> bool:
        last = self.phases[-1]
        return last.perigee_km is not None or last.beta_m2_kg != self.fallback.beta_m2_kg

    def with_last_phase(self, phase: Phase) -> "Mission":
        return replace(self, phases=(*self.phases[:-1], phase))

    def cases(self) -> tuple[Case, Case]:
        """Return the flight as planned, and that if the disposal step fails."""
        start, beta = planned_elements(self.orbit), Beta.given(self.phases[0].beta_m2_kg, self.beta_sd)
        return Case(start, beta, self.phases), Case(start, beta, (*self.phases[:-1], self.fallback))

    def outcomes(self) -> list[tuple[float, Case]]:
        """Return those of the `cases` that can happen, each with its chance."""
        planned, failed = self.cases()
        return (
            [(1 - self.disposal_failure, planned), (self.disposal_failure, failed)]
            if self.disposal_failure
            else [(1, planned)]
        )

    def deadline_mjd(self, rule: Rule) -> float:
        clock = self.clock(rule)
        return self.epoch_mjd + (clock.start_years + clock.limit_years) * DAYS_PER_YEAR

    def required_probability(self, rule: Rule) -> float:
        return self.probability if rule.probability is None else rule.probability

    def clock(self, rule: Rule) -> Clock:
        limit_years = rule.limit_years
        if rule.times_operations is not None:
            limit_years = min(max(rule.times_operations * self.years, rule.least_years), limit_years)
        if rule.clock == "injection":
            return Clock("injection", 0.0, limit_years)
        if rule.clock != "end_of_mission" and self.last_manoeuvre_years is None:
            return Clock("injection, as the craft cannot manoeuvre", 0.0, limit_years)
        if rule.clock == "last_manoeuvre" and (last := self.last_manoeuvre_years or 0.0) < self.years:
            return Clock("the last manoeuvre", last, limit_years)
        return Clock("the end of the mission", self.years, limit_years)


@dataclass(frozen=True)
class FailedMission:
    """A design that could not be read or flown. It keeps its place in a batch."""

    name: str
    reason: str
