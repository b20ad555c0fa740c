"""What the flights add to an object's status."""

from typing import NamedTuple

from orbitlife._forecast.flights.lifetimes import Lifetimes
from orbitlife._forecast.futures.skies import Futures
from orbitlife._forecast.state.subject import Subject
from orbitlife._time import format_date

KINDS = {"forecast": "forecast", "observed": "reconstruction", "constant": "constant_weather"}


class Standing(NamedTuple):
    status: str
    kind: str
    notes: list[str]


def standing(subject: Subject, lifetimes: Lifetimes | None, futures: Futures) -> Standing:
    """Return the status, the kind of result and the notes that a row shows."""
    assumed = futures.assumptions
    status, kind, notes = subject.status, KINDS[assumed.weather], list(subject.notes)
    if lifetimes is None:
        return Standing(status, kind, notes)
    if lifetimes.quantile_mjd(0.5) > lifetimes.horizon_mjd:
        status = "outlives_horizon"
        notes.insert(0, f"most likely still in orbit after {assumed.horizon_years:g} years")
    elif (
        assumed.weather == "forecast"
        and not status.startswith("manoeuvr")
        and lifetimes.quantile_mjd(0.95) < min(futures.as_of_mjd, futures.record.end_mjd)
    ):
        status, kind = "likely_down", KINDS["observed"]
    elif assumed.weather == "observed" and lifetimes.quantile_mjd(0.5) > futures.record.end_mjd:
        notes.append(f"the weather is forecast from {format_date(futures.record.end_mjd)} on")
    return Standing(status, kind, [*notes, *lifetimes.notes])
