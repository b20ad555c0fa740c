"""What the flights add to an object's status."""

from typing import NamedTuple

from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._forecast.flights.lifetimes import Lifetimes
from orbitlife._forecast.futures.skies import Futures
from orbitlife._forecast.state.subject import Subject
from orbitlife._time import format_date, now_mjd

KINDS = {"forecast": "forecast", "observed": "reconstruction", "constant": "constant_weather"}
_STALE_DAYS = 30.0
# A long life does not hide these: the first always, the second unless the whole interval is past the horizon.
_POWERED, _DOUBTFUL = ("manoeuvring", "manoeuvred"), ("thin_history", "high_drag")


class Standing(NamedTuple):
    status: str
    kind: str
    notes: list[str]


def standing(subject: Subject, lifetimes: Lifetimes | None, futures: Futures) -> Standing:
    """Return the status, the kind of result and the notes that a row shows."""
    assumed = futures.assumptions
    status, kind, notes = subject.status, KINDS[assumed.weather], list(subject.notes)
    if assumed.weather != "observed" and subject.age_days > _STALE_DAYS:
        years = subject.age_days / DAYS_PER_YEAR
        age = f"{years:.1f} years" if years >= 1 else f"{subject.age_days:.0f} days"
        notes.append(f"the last set is {age} old")
    if lifetimes is None:
        return Standing(status, kind, notes)
    early_mjd, median_mjd, late_mjd = map(lifetimes.quantile_mjd, (0.05, 0.5, 0.95))
    if median_mjd > lifetimes.horizon_mjd:
        notes.insert(0, f"most likely still in orbit after {assumed.horizon_years:g} years")
        if status not in _POWERED and (status not in _DOUBTFUL or early_mjd > lifetimes.horizon_mjd):
            status = "outlives_horizon"
    elif assumed.weather == "observed":
        if median_mjd > futures.record.end_mjd:
            notes.append(f"the weather is forecast from {format_date(futures.record.end_mjd)} on")
    elif late_mjd < min(futures.as_of_mjd, now_mjd()):
        status = "likely_down"
        if assumed.weather == "forecast" and late_mjd < futures.record.end_mjd:
            kind = KINDS["observed"]
    elif median_mjd < (aged_mjd := lifetimes.start_mjd + subject.age_days):
        notes.append(
            "the whole interval is past, so it is likely down; a later as-of date uses the weather since"
            if late_mjd < aged_mjd
            else "the median date is past, so it may be down"
        )
    return Standing(status, kind, [*notes, *lifetimes.notes])
