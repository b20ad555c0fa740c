"""Listed re-entry dates, checked against the objects' last element sets.

Lists often give the day on which a loss was noticed, which can be days after the fall.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from orbitlife._elements.sets import ElementSets
from orbitlife._environment.weather import SpaceWeather
from orbitlife._forecast.futures.skies import Assumptions, Futures
from orbitlife._forecast.pipeline import predicted
from orbitlife._forecast.state.from_history import history_subject

# Over so short a flight, an error of 10 % is within the half day that a listed date leaves open.
_LONGEST_FLIGHT_DAYS = 5.0


def checked_dates(
    elements: ElementSets, decays_mjd: Mapping[int, float], record: SpaceWeather, assumptions: Assumptions
) -> dict[int, float]:
    """The listed objects that were tracked almost to the end, with re-entries reconstructed from there."""
    futures = Futures(
        record, None, record.end_mjd, replace(assumptions, weather="observed", members=1, horizon_years=1)
    )
    checked = {}
    for norad_id, sets in elements.histories():
        if norad_id in decays_mjd:
            lifetimes = predicted(norad_id, None, partial(history_subject, sets, futures), futures).lifetimes
            if (
                lifetimes is not None
                and lifetimes.quantile_mjd(0.5) - lifetimes.start_mjd <= _LONGEST_FLIGHT_DAYS
            ):
                checked[norad_id] = lifetimes.quantile_mjd(0.5)
    return checked
