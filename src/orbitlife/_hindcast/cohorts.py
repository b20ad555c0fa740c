"""Forecasts of years, replayed: the passive objects in orbit on a date, against what became of them.

Objects are chosen by what was known at the start, since a sample of re-entries favours fast falls.
"""

import logging
import zlib
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from dataclasses import replace
from functools import cache, partial
from statistics import NormalDist
from typing import Any, Literal, NamedTuple

import numpy as np

from orbitlife._arrays import Records
from orbitlife._ballistic.calibration import Calibration
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._elements.satcat import SatcatEntry
from orbitlife._elements.sets import ElementSets, by_object
from orbitlife._environment.climatology import Climatology
from orbitlife._environment.weather import Outlook, SpaceWeather
from orbitlife._errors import describe_failure
from orbitlife._forecast.case import Beta
from orbitlife._forecast.environment.environment import Environment
from orbitlife._forecast.flights.lifetimes import Lifetimes
from orbitlife._forecast.inputs.options import Options, WeatherMode
from orbitlife._forecast.inputs.spacecraft import DEFAULT_CD, LN_BETA_SCALE_IF_AREA
from orbitlife._forecast.pipeline import predicted
from orbitlife._forecast.results.notes import KINDS
from orbitlife._forecast.state.from_history import history_state
from orbitlife._forecast.state.initial_state import InitialState
from orbitlife._hindcast.scores import HORIZONS_YEARS, Forecast, Outcomes
from orbitlife._propagation.averaged.packing import packed
from orbitlife._propagation.averaged.tracks import fly_track
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._sun.conventions import msafe_suns
from orbitlife._time import format_date, to_mjd

_log = logging.getLogger(__name__)

CohortMethod = Literal["own_history", "mass_area", "msafe_history", "msafe_mass_area", "first_set"]
# Each method's objects are those of the method here, so that two are compared on the same ones.
CHOSEN_BY = {
    "own_history": "own_history",
    "msafe_history": "own_history",
    "mass_area": "mass_area",
    "msafe_mass_area": "mass_area",
    "first_set": "first_set",
}
PROMISED_YEARS = 5

_PERIGEE_KM = (300.0, 620.0)  # of objects with lives of about one to thirty years
_MOST_ECCENTRICITY = 0.1
_OLDEST_SET_DAYS = 45.0
_LEAST_SETS = 3
_SMALL_SATELLITE_KG = 50.0
_MONTH_DAYS = DAYS_PER_YEAR / 12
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


def outlook_at(outlooks: Sequence[Outlook], as_of_mjd: float) -> Outlook | None:
    """Return the newest MSAFE outlook of the year before."""
    issued = [each for each in outlooks if each.high and 0 <= as_of_mjd - each.issued_mjd < DAYS_PER_YEAR]
    return max(issued, key=lambda each: each.issued_mjd, default=None)


def replayed_environment(
    record: SpaceWeather,
    outlooks: Sequence[Outlook],
    as_of_mjd: float,
    options: Options,
    climatology: Climatology | None,
    calibration: Calibration | None = None,
) -> Environment:
    """Return a past day's environment. That day's outlook pulls a forecast, as the shipped one does today."""
    if options.weather == "forecast" and (outlook := outlook_at(outlooks, as_of_mjd)):
        record = replace(record, outlooks=(outlook, *record.outlooks))
    return Environment(record, calibration, as_of_mjd, options, climatology)


class _Choice(NamedTuple):
    norad_id: int
    fold: int
    state_under: Callable[[Environment], InitialState]
    within_reach: bool
    drawn: bool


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
            and (entry.passive or _is_small_satellite(entry))
            and (
                np.isfinite(entry.decay_mjd) or to_mjd(sets["epoch"][-1]) > seen_until_mjd - _LOST_AFTER_DAYS
            )
        }
        self._first_mjd = {key: float(to_mjd(sets["epoch"][0])) for key, sets in self._histories.items()}
        decays_mjd = {key: entry.decay_mjd for key, entry in satcat.items() if np.isfinite(entry.decay_mjd)}
        self.outcomes = Outcomes(decays_mjd, end_mjd=max([seen_until_mjd, *decays_mjd.values()]))

    def replay(
        self, as_of_mjd: float, methods: Sequence[CohortMethod], weathers: Sequence[WeatherMode], objects: int
    ) -> list[Forecast]:
        """Return a forecast for each method, weather and chosen object. Each sample has up to `objects`.

        `first_set` takes the satellites that appeared in the year before, as of the month in which each did.
        """
        forecasts = self._replay_day(as_of_mjd, set(methods) - {"first_set"}, weathers, objects)
        for month in range(12 * ("first_set" in methods)):
            forecasts += self._replay_day(as_of_mjd - month * _MONTH_DAYS, {"first_set"}, weathers, objects)
        if not forecasts:
            _log.warning(
                "on %s no object to replay has a recent set, a perigee of %.0f to %.0f km, and a β for %s",
                *(format_date(as_of_mjd), *_PERIGEE_KM, " or ".join(methods)),
            )
        return forecasts

    def _replay_day(
        self, as_of_mjd: float, methods: Set[str], weathers: Sequence[WeatherMode], objects: int
    ) -> list[Forecast]:
        days = max(
            _HORIZON_PER_RECORD * (self.outcomes.end_mjd - as_of_mjd), _LEAST_HORIZON_YEARS * DAYS_PER_YEAR
        )
        # A seed for each start, so that the luck of one small ensemble does not run through all of them.
        seed = self._options.seed + int(as_of_mjd)
        options = replace(self._options, horizon_years=min(days / DAYS_PER_YEAR, 500), seed=seed)
        folds = {
            weather: [
                replayed_environment(
                    self._record, self._outlooks, as_of_mjd, replace(options, weather=weather), each
                )
                for each in self._climatologies or (None,)
            ]
            for weather in {"forecast", *weathers}
        }
        practice = []
        if (outlook := outlook_at(self._outlooks, as_of_mjd)) is not None:
            practice.append(folds["forecast"][0].under(msafe_suns(outlook)))
        elif any(method.startswith("msafe") for method in methods):
            _log.warning("no MSAFE outlook dates from the year before %s", format_date(as_of_mjd))
        return [
            self._forecast(method, choice, environment)
            for source in sorted({CHOSEN_BY[method] for method in methods})
            for choice in self._chosen(source, folds["forecast"], objects)
            for method in sorted(methods)
            if CHOSEN_BY[method] == source
            for environment in (
                practice if method.startswith("msafe") else [folds[each][choice.fold] for each in weathers]
            )
            if choice.within_reach or environment.options.weather == "forecast"
        ]

    def _chosen(self, source: str, folds: Sequence[Environment], objects: int) -> Iterator[_Choice]:
        """Yield the first objects of a shuffled order, and the first that are within reach."""
        launches_drawn, launches_reached = Counter[str](), Counter[str]()
        for entry, sets in self._candidates(source, folds[0]):
            drawn, wanted = (
                taken.total() < objects and taken[entry.launch] < _MOST_OF_A_LAUNCH
                for taken in (launches_drawn, launches_reached)
            )
            if not ((drawn or wanted) and _in_scope(sets, folds[0].as_of_mjd)):
                continue
            given = None
            if source != "own_history":
                given = Beta(DEFAULT_CD * entry.area_to_mass_m2_kg, LN_BETA_SCALE_IF_AREA, "given")
            fold = launch_fold(entry.launch, len(folds))
            state_under = cache(partial(_state, entry.norad_id, sets, given))
            reached = wanted and self._within_reach(state_under(folds[fold]), folds[fold])
            launches_drawn[entry.launch] += drawn
            launches_reached[entry.launch] += reached
            if drawn or reached:
                yield _Choice(entry.norad_id, fold, state_under, reached, drawn)

    def _candidates(self, source: str, environment: Environment) -> Iterator[tuple[SatcatEntry, Records]]:
        """Yield the objects in orbit that can have such a β, shuffled, with the sets that it rests on."""
        as_of_mjd = environment.as_of_mjd
        ids = [key for key, mjd in self._first_mjd.items() if mjd <= as_of_mjd < self._satcat[key].decay_mjd]
        for norad_id in sorted(ids, key=lambda each: zlib.crc32(f"{each} {as_of_mjd:.0f}".encode())):
            entry, history = self._satcat[norad_id], self._histories[norad_id]
            if source == "first_set":
                if not entry.passive and as_of_mjd - self._first_mjd[norad_id] < _MONTH_DAYS:
                    yield entry, history[:1]
            elif entry.passive and source == "mass_area":
                if np.isfinite(entry.area_to_mass_m2_kg):
                    yield entry, environment.known_sets(history)[-1:]
            elif entry.passive and len(sets := environment.known_sets(history)) >= _LEAST_SETS:
                yield entry, sets

    def _within_reach(self, state: InitialState, environment: Environment) -> bool:
        """Return whether a typical Sun would bring it down within the record, or there is no answer."""
        if state.start is None or state.case is None:
            return True
        inputs, end_mjd = environment.corrected_inputs(), self.outcomes.end_mjd
        return bool(fly_track(inputs, packed(state.start), state.beta.m2_kg, 0, end_mjd)[1])

    def _forecast(self, method: str, choice: _Choice, environment: Environment) -> Forecast:
        norad_id, _, state_under, within_reach, drawn = choice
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
            within_reach=within_reach,
            drawn=drawn,
        )
        if lifetimes is None:
            return forecast
        conventional = bool(environment.suns)
        down_by = partial(_down_by_curves, lifetimes) if conventional else lifetimes.probability_down_by
        early, median, late = (
            np.sort(lifetimes.reentry_mjd) if conventional else map(lifetimes.quantile_mjd, _MSAFE_SHARES)
        )
        chances: dict[str, Any] = {
            f"probability_{years}_years": down_by(start_mjd + years * DAYS_PER_YEAR)
            for years in HORIZONS_YEARS
        }
        return replace(
            forecast,
            reentry_mjd=median,
            reentry_p05_mjd=early,
            reentry_p95_mjd=late,
            rank=down_by(min(decay_mjd, self.outcomes.end_mjd)),
            **chances,
        )


def _is_small_satellite(entry: SatcatEntry) -> bool:
    return entry.object_type == "payload" and entry.mass_kg <= _SMALL_SATELLITE_KG


def _in_scope(sets: Records, as_of_mjd: float) -> bool:
    if as_of_mjd - to_mjd(sets["epoch"][-1]) >= _OLDEST_SET_DAYS:
        return False
    last = MeanElements.from_sets(sets[-1])
    return bool(
        _PERIGEE_KM[0] <= last.perigee_km <= _PERIGEE_KM[1] and last.eccentricity <= _MOST_ECCENTRICITY
    )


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
