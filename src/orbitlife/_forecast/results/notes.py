"""What a row says in words: its status, and what a user should hear about the flights and the inputs."""

from typing import NamedTuple

from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._forecast.environment.environment import Environment
from orbitlife._forecast.flights.lifetimes import Lifetimes
from orbitlife._forecast.inputs.options import Options
from orbitlife._forecast.inputs.orbit import Orbit, node_source
from orbitlife._forecast.state.initial_state import InitialState
from orbitlife._propagation.averaged.packing import ECCENTRIC_ABOVE
from orbitlife._time import format_date, now_mjd

UNSTEADY_SOLUTIONS = (
    "the Sun and the Moon move this orbit's perigee, so a lower orbit or a larger area may not come down "
    "sooner; a solved value is only a guide, to be checked with a forecast of its own"
)

KINDS = {"forecast": "forecast", "observed": "reconstruction", "constant": "constant_weather"}
_STALE_DAYS = 30.0
_POWERED = ("manoeuvring", "manoeuvred")  # a long life never hides these
_DOUBTFUL = ("thin_history", "high_drag")  # nor these, unless the whole interval is past the horizon


def unused_options(options: Options, planned: bool, beta_given: bool) -> list[str]:
    """Return a message for each option that has no effect on the result."""
    unused = []
    if options.beta_sd is not None and not beta_given:
        unused.append("the spread of β is not used, since it is for a given β and this one is fitted")
    if options.beta_sd and options.members == 1:
        unused.append("the spread of β is not used, since there is only one member")
    if planned and options.weather == "constant" and options.space_weather:
        unused.append("the space weather file is not used under constant weather")
    if planned and options.weather != "forecast" and options.as_of is not None:
        unused.append(f"the as-of date is not used for a planned orbit under {options.weather} weather")
    return unused


def unused_record(environment: Environment) -> list[str]:
    """Return a message if a planned orbit's Sun is forecast through weeks that are on record."""
    options, end_mjd = environment.options, environment.record_end_mjd
    if options.weather != "forecast" or options.as_of or end_mjd - environment.as_of_mjd <= _STALE_DAYS:
        return []
    return [
        f"the Sun is forecast from {format_date(environment.as_of_mjd)}, though it is on record until "
        f"{format_date(end_mjd - 1)}; an as-of date of today uses the record"
    ]


def orbit_cautions(orbit: Orbit) -> list[str]:
    """Return a message if an angle does nothing, or if one that was left to its default matters much."""
    if orbit.arg_perigee_deg and not orbit.eccentricity:
        return ["the argument of perigee is not used, since the orbit is circular"]
    if orbit.eccentricity > ECCENTRIC_ABOVE and node_source(orbit) == "default":
        return [
            "the node was not given and is taken as 0°, but this orbit's life depends strongly on its node, "
            "its argument of perigee and its date"
        ]
    return []


def mission_cautions(lifetimes: Lifetimes, end_of_mission_mjd: float) -> list[str]:
    """Return what `predict` assumes of a mission, and where its end does not fit the flight."""
    ending = f"the end of the mission, {format_date(end_of_mission_mjd)}"
    if end_of_mission_mjd < lifetimes.start_mjd:
        return [
            f"{ending}, is before the start, {format_date(lifetimes.start_mjd)}; the limits count from it"
        ]
    cautions = [
        "the craft is taken as passive from the start, and falls during its mission; for a held orbit, "
        "a burn or a sail, use `orbitlife assess`"
    ]
    if (share := lifetimes.probability_down_by(end_of_mission_mjd)) >= 0.05:
        cautions.append(f"the re-entry comes before {ending}, in {100 * share:.0f} % of the members")
    return cautions


class Standing(NamedTuple):
    status: str
    kind: str
    notes: list[str]


def standing(state: InitialState, lifetimes: Lifetimes | None, environment: Environment) -> Standing:
    """Return the status, the kind of result and the notes that a row shows."""
    assumed = environment.options
    status, kind, notes = state.status, KINDS[assumed.weather], list(state.notes)
    if assumed.weather != "observed" and state.age_days > _STALE_DAYS:
        years = state.age_days / DAYS_PER_YEAR
        age = f"{years:.1f} years" if years >= 1 else f"{state.age_days:.0f} days"
        notes.append(f"the last set is {age} old")
    if lifetimes is None:
        return Standing(status, kind, notes)
    early_mjd, median_mjd, late_mjd = map(lifetimes.quantile_mjd, (0.05, 0.5, 0.95))
    if median_mjd > lifetimes.horizon_mjd:
        notes.insert(0, f"most likely still in orbit after {assumed.horizon_years:g} years")
        if status not in _POWERED and (status not in _DOUBTFUL or early_mjd > lifetimes.horizon_mjd):
            status = "outlives_horizon"
    elif assumed.weather == "observed":
        if median_mjd > environment.weather.end_mjd:
            notes.append(f"the weather is forecast from {format_date(environment.weather.end_mjd)} on")
    elif late_mjd < min(environment.as_of_mjd, now_mjd()):
        status = "likely_down"
        if assumed.weather == "forecast" and late_mjd < environment.weather.end_mjd:
            kind = KINDS["observed"]
    elif median_mjd < (aged_mjd := lifetimes.start_mjd + state.age_days):
        notes.append(
            "the whole interval is past, so it is likely down; a later as-of date uses the weather since"
            if late_mjd < aged_mjd
            else "the median date is past, so it may be down"
        )
    return Standing(status, kind, [*notes, *lifetimes.notes])
