"""Forecasts of years, replayed: the passive objects in orbit on a date, against what became of them.

Objects are chosen by what was known at the start, since a sample of re-entries favours fast falls.
"""

import logging
import zlib
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from statistics import NormalDist
from typing import Literal

import numpy as np

from orbitlife._arrays import Records
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._elements.satcat import SatcatEntry
from orbitlife._elements.sets import ElementSets, by_object
from orbitlife._environment.climatology import Climatology
from orbitlife._environment.weather import Outlook, SpaceWeather
from orbitlife._errors import describe_failure
from orbitlife._forecast.case import GIVEN_LN_BETA_SCALE, Beta
from orbitlife._forecast.environment.environment import Environment
from orbitlife._forecast.flights.lifetimes import Lifetimes
from orbitlife._forecast.inputs.options import Options, WeatherMode
from orbitlife._forecast.inputs.spacecraft import DEFAULT_CD
from orbitlife._forecast.pipeline import predicted
from orbitlife._forecast.results.notes import KINDS
from orbitlife._forecast.state.from_history import history_state
from orbitlife._forecast.state.initial_state import InitialState
from orbitlife._hindcast.scores import Forecast, Outcomes
from orbitlife._propagation.averaged.packing import packed
from orbitlife._propagation.averaged.tracks import fly_track
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._sun.conventions import msafe_suns
from orbitlife._time import format_date, to_mjd

_log = logging.getLogger(__name__)

CohortMethod = Literal["own_history", "mass_area", "msafe_history", "msafe_mass_area"]
# Each method's objects are those of the method here, so that two are compared on the same ones.
CHOSEN_BY = {
    "own_history": "own_history",
    "msafe_history": "own_history",
    "mass_area": "mass_area",
    "msafe_mass_area": "mass_area",
}
PROMISED_YEARS = 5

_PERIGEE_KM = (300.0, 620.0)  # of objects with lives of about one to thirty years
_MOST_ECCENTRICITY = 0.1
_OLDEST_SET_DAYS = 45.0
_LEAST_SETS = 3
# One break-up can hold half of the objects.
_MOST_OF_A_LAUNCH = 4
# An object that is not listed as down was lost, if the sets go on this long without it.
_LOST_AFTER_DAYS = 100.0
# Flights go this many times as far as the record, so that most intervals close.
_HORIZON_PER_RECORD = 3.0
_LEAST_HORIZON_YEARS = 30.0
_MSAFE_SHARES = [0.05, 0.5, 0.95]


def launch_fold(launch: str, folds: int) -> int:
    """Return the launch's fold. Its objects are alike and fly together, so they are held out together."""
    return zlib.crc32(launch.encode()) % folds


class Cohorts:
    """`climatologies` has one for each fold of launches, fitted without it. By default it is shipped."""

    def __init__(
        self,
        elements: ElementSets,
        satcat: Mapping[int, SatcatEntry],
        record: SpaceWeather,
        options: Options,
        outlooks: Sequence[Outlook] = (),
        climatologies: Sequence[Climatology] = (),
    ) -> None:
        self._satcat, self._record, self._outlooks = satcat, record, outlooks
        self._options, self._climatologies = options, climatologies
        seen_until_mjd = float(to_mjd(elements.sets["epoch"]).max())
        self._histories = {
            norad_id: sets
            for norad_id, sets in by_object(elements.sets).items()
            if (entry := satcat.get(norad_id)) is not None
            and entry.passive
            and (
                np.isfinite(entry.decay_mjd) or to_mjd(sets["epoch"][-1]) > seen_until_mjd - _LOST_AFTER_DAYS
            )
        }
        decays_mjd = {key: entry.decay_mjd for key, entry in satcat.items() if np.isfinite(entry.decay_mjd)}
        self.outcomes = Outcomes(decays_mjd, end_mjd=max([seen_until_mjd, *decays_mjd.values()]))

    def replay(
        self, as_of_mjd: float, methods: Sequence[CohortMethod], weathers: Sequence[WeatherMode], objects: int
    ) -> list[Forecast]:
        """Return a forecast for each method, weather and chosen object, up to `objects` of those."""
        days = max(
            _HORIZON_PER_RECORD * (self.outcomes.end_mjd - as_of_mjd), _LEAST_HORIZON_YEARS * DAYS_PER_YEAR
        )
        # A seed for each start, so that the luck of one small ensemble does not run through all of them.
        seed = self._options.seed + int(as_of_mjd)
        options = replace(self._options, horizon_years=min(days / DAYS_PER_YEAR, 500), seed=seed)
        folds = {
            weather: [
                Environment(self._record, None, as_of_mjd, replace(options, weather=weather), each)
                for each in self._climatologies or (None,)
            ]
            for weather in {"forecast", *weathers}
        }
        practice = []
        if (outlook := self.outlook_at(as_of_mjd)) is not None:
            practice.append(folds["forecast"][0].under(msafe_suns(outlook)))
        elif any(method.startswith("msafe") for method in methods):
            _log.warning("no MSAFE outlook dates from the year before %s", format_date(as_of_mjd))
        forecasts = [
            self._forecast(method, norad_id, state_under, environment)
            for source in sorted({CHOSEN_BY[method] for method in methods})
            for norad_id, fold, state_under in self._chosen(source, folds["forecast"], objects)
            for method in methods
            if CHOSEN_BY[method] == source
            for environment in (
                practice if method.startswith("msafe") else [folds[each][fold] for each in weathers]
            )
        ]
        if not forecasts:
            _log.warning(
                "on %s no passive object has a recent set, a perigee of %.0f to %.0f km, and a β",
                *(format_date(as_of_mjd), *_PERIGEE_KM),
            )
        return forecasts

    def outlook_at(self, as_of_mjd: float) -> Outlook | None:
        """Return the newest MSAFE outlook of the year before."""
        issued = [
            each for each in self._outlooks if each.high and 0 <= as_of_mjd - each.issued_mjd < DAYS_PER_YEAR
        ]
        return max(issued, key=lambda each: each.issued_mjd, default=None)

    def _chosen(
        self, source: str, folds: Sequence[Environment], objects: int
    ) -> Iterator[tuple[int, int, Callable[[Environment], InitialState]]]:
        """Yield ids in a shuffled order, each with its fold and the way to its state."""
        as_of_mjd, launches = folds[0].as_of_mjd, Counter[str]()
        for norad_id in sorted(
            self._histories, key=lambda each: zlib.crc32(f"{each} {as_of_mjd:.0f}".encode())
        ):
            entry = self._satcat[norad_id]
            if entry.decay_mjd <= as_of_mjd or launches[entry.launch] == _MOST_OF_A_LAUNCH:
                continue
            sets, listed_m2_kg = (
                folds[0].known_sets(self._histories[norad_id]),
                DEFAULT_CD * entry.area_to_mass_m2_kg,
            )
            given = Beta(listed_m2_kg, GIVEN_LN_BETA_SCALE, "given") if source == "mass_area" else None
            usable = len(sets) >= _LEAST_SETS if given is None else len(sets) and np.isfinite(listed_m2_kg)
            if not (usable and _in_scope(sets, as_of_mjd)):
                continue
            fold = launch_fold(entry.launch, len(folds))
            state_under = partial(_state, norad_id, sets if given is None else sets[-1:], given)
            if self._within_reach(state_under(folds[fold]), folds[fold]):
                yield norad_id, fold, state_under
                launches[entry.launch] += 1
                if launches.total() == objects:
                    return

    def _within_reach(self, state: InitialState, environment: Environment) -> bool:
        """Return whether a typical Sun would bring it down within the record, or there is no answer."""
        if state.start is None or state.case is None:
            return True
        return fly_track(
            environment.corrected_inputs(), packed(state.start), state.beta.m2_kg, 0, self.outcomes.end_mjd
        )[1]

    def _forecast(
        self,
        method: str,
        norad_id: int,
        state_under: Callable[[Environment], InitialState],
        environment: Environment,
    ) -> Forecast:
        prediction = predicted(norad_id, None, partial(state_under, environment), environment)
        state, lifetimes, decay_mjd = prediction.state, prediction.lifetimes, self._satcat[norad_id].decay_mjd
        start_mjd = environment.as_of_mjd if state.start is None else float(state.start.mjd)
        forecast = Forecast(
            kind=KINDS[environment.options.weather],
            method=method,
            as_of_mjd=environment.as_of_mjd,
            norad_id=norad_id,
            name=self._satcat[norad_id].name,
            status=state.status,
            start_mjd=start_mjd,
        )
        if lifetimes is None:
            return forecast
        conventional = bool(environment.suns)
        down_by = partial(_down_by_curves, lifetimes) if conventional else lifetimes.probability_down_by
        early, median, late = (
            np.sort(lifetimes.reentry_mjd) if conventional else map(lifetimes.quantile_mjd, _MSAFE_SHARES)
        )
        return replace(
            forecast,
            reentry_mjd=median,
            reentry_p05_mjd=early,
            reentry_p95_mjd=late,
            probability_5_years=down_by(start_mjd + PROMISED_YEARS * DAYS_PER_YEAR),
            rank=down_by(min(decay_mjd, self.outcomes.end_mjd)),
        )


def _in_scope(sets: Records, as_of_mjd: float) -> bool:
    last = MeanElements.from_sets(sets[-1])
    low = _PERIGEE_KM[0] <= last.perigee_km <= _PERIGEE_KM[1] and last.eccentricity <= _MOST_ECCENTRICITY
    return bool(low and as_of_mjd - last.mjd < _OLDEST_SET_DAYS)


def _state(norad_id: int, sets: Records, given: Beta | None, environment: Environment) -> InitialState:
    try:
        return history_state(sets, environment, given=given)
    except Exception as error:
        return InitialState("failed", (describe_failure(norad_id, error),))


def _down_by_curves(lifetimes: Lifetimes, mjd: float) -> float:
    """Return the probability that three curves' lives imply, with a lognormal law on either side."""
    ends = np.append(np.minimum(np.sort(lifetimes.reentry_mjd), lifetimes.horizon_mjd), mjd)
    early, median, late, asked = np.log(np.maximum(ends - lifetimes.start_mjd, 1e-3))
    side = max(late - median if asked > median else median - early, 1e-6)
    return NormalDist().cdf(NormalDist().inv_cdf(_MSAFE_SHARES[-1]) * (asked - median) / side)
