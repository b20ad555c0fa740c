"""What stands beside an assessment's verdict: how the mission was read, and what the result rests on."""

from collections.abc import Iterator

import numpy as np

from orbitlife._assessment.pipeline import Assessment
from orbitlife._assessment.wording import listed
from orbitlife._forecast.flights.low_thrust import LONGEST_SPIRAL_DAYS
from orbitlife._forecast.inputs.options import MEMBERS
from orbitlife._forecast.results.notes import UNSTEADY_SOLUTIONS, unused_options
from orbitlife._propagation.averaged.packing import ECCENTRIC_ABOVE

_NOTABLE_SHARE = 0.05  # of the members, to be worth a note
_ENOUGH_MEMBERS = 100  # with fewer, a probability near 90 % has a standard error of over 3 points
_NOT_A_FORECAST = {
    "constant": "the Sun is held constant, so the probability leaves out its uncertainty",
    "observed": "the Sun is as it was recorded, so this is a reconstruction",
}


def assessment_notes(assessed: Assessment) -> list[str]:
    return [
        *assessed.mission.notes,
        *_of_the_flights(assessed),
        *_of_the_verdicts(assessed),
        *assessed.risks.notes,
    ]


def _of_the_flights(assessed: Assessment) -> Iterator[str]:
    mission, environment, options = assessed.mission, assessed.environment, assessed.environment.options
    beta = mission.start.beta
    yield from unused_options(options, not mission.in_flight, beta_given=beta is None or beta.source == "opm")
    if options.weather in _NOT_A_FORECAST:
        yield _NOT_A_FORECAST[options.weather]
    elif not mission.in_flight and mission.epoch_mjd < environment.weather.end_mjd:
        yield (
            "the launch is past, so the recorded Sun is used as far as it goes; "
            "the craft's own sets, as `elements`, would give a surer start"
        )
    if (
        early := np.mean(assessed.planned.reentry_mjd < assessed.starts_mjd[mission.disposal])
    ) >= _NOTABLE_SHARE:
        yield f"the craft comes down before the end of its mission in {100 * early:.0f} % of the members"
    for number, (phase, days) in enumerate(
        zip(mission.phases, np.diff(assessed.starts_mjd, axis=0), strict=False)
    ):
        if phase.thrust_m_s2 and (share := np.mean(days > LONGEST_SPIRAL_DAYS - 1)):
            yield f"phase {number + 1} never reaches its target in {100 * share:.0f} % of the members"
    yield from assessed.planned.notes
    if assessed.solutions is not None and mission.orbit.eccentricity > ECCENTRIC_ABOVE:
        yield UNSTEADY_SOLUTIONS
    if options.members < _ENOUGH_MEMBERS:
        yield f"with only {options.members} members, the probabilities are rough; the default is {MEMBERS:,}"


def _of_the_verdicts(assessed: Assessment) -> Iterator[str]:
    mission, failure = assessed.mission, assessed.mission.disposal_failure
    verdicts = {rule: assessed.verdict(rule) for rule in mission.rules}
    if titles := [rule.title for rule, found in verdicts.items() if found.close]:
        members = assessed.environment.options.members
        yield f"for {listed(titles)} the result is within the sampling error of {members:,} members"
    asking = [rule for rule in mission.rules if rule.least_success and mission.has_disposal_step]
    if titles := [rule.title for rule in asking if assessed.success(rule) < rule.least_success]:
        yield f"the chance of a successful disposal is too low for {listed(titles)}"
    spared = [rule for rule in asking if 1 - failure < rule.least_success <= assessed.success(rule)]
    if titles := [rule.title for rule in spared if verdicts[rule].reached]:
        yield (
            f"the disposal works with a chance of only {100 * (1 - failure):g} %; it counts as successful "
            f"for {listed(titles)} because a failed craft is often down in time too"
        )
    needing = [
        rule for rule in asking if assessed.timely(rule)[1].mean() < mission.required_probability(rule)
    ]
    if not failure and (titles := [rule.title for rule in needing if verdicts[rule].reached]):
        yield (
            f"the result for {listed(titles)} takes the disposal never to fail; a filing must show its "
            "chance of success, which `disposal_failure` counts in"
        )
