"""Each past re-entry, predicted from some days before it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Literal

import pandas as pd

from orbitlife._arrays import Records
from orbitlife._elements.sets import ElementSets
from orbitlife._environment.climatology import Climatology
from orbitlife._environment.weather import Outlook, SpaceWeather
from orbitlife._forecast.case import Beta
from orbitlife._forecast.environment.environment import Environment
from orbitlife._forecast.inputs.options import Options, WeatherMode
from orbitlife._forecast.pipeline import predicted
from orbitlife._forecast.results.notes import KINDS
from orbitlife._forecast.state.from_history import history_state
from orbitlife._forecast.state.initial_state import InitialState
from orbitlife._hindcast.calibrations import HeldOutCalibrations
from orbitlife._hindcast.cohorts import replayed_environment
from orbitlife._hindcast.scores import Forecast, forecast_frame
from orbitlife._progress import tracked
from orbitlife._time import to_mjd

Method = Literal["baseline", "bstar", "own_history", "network"]

_HORIZON_PER_LEAD = 20
LEAST_SETS = 8
LEAST_SPAN_DAYS = 50.0
# The thesis's CubeSat: β, and a spread that suits knowing nothing else.
_BASELINE = Beta.given(0.03125, 0.6)

# Over so short a flight, an error of 10 % is within the half day that a listed date leaves open.
_LONGEST_FLIGHT_DAYS = 5.0


@dataclass(frozen=True)
class _Trial:
    weather: WeatherMode
    method: Method
    lead_days: float
    norad_id: int
    as_of_mjd: float


def replay(
    elements: ElementSets,
    decays_mjd: Mapping[int, float],
    record: SpaceWeather,
    leads_days: Sequence[float],
    methods: Sequence[Method],
    weathers: Sequence[WeatherMode],
    options: Options,
    outlooks: Sequence[Outlook] = (),
    climatologies: Sequence[Climatology | None] = (None,),
    fold_of: Callable[[int], int] = lambda norad_id: 0,
) -> pd.DataFrame:
    """Return a forecast for every object with enough sets at a lead time, with an answer or without.

    `climatologies` has one for each fold of objects, fitted without it. By default it is shipped.
    """
    histories = dict(elements.histories())
    options = replace(options, horizon_years=min(max(_HORIZON_PER_LEAD * max(leads_days) / 365, 20), 500))
    trials = [
        _Trial(weather, method, lead, norad_id, decay_mjd - lead)
        for (norad_id, decay_mjd), lead in product(decays_mjd.items(), leads_days)
        if norad_id in histories
        and decay_mjd <= record.end_mjd
        and _enough(histories[norad_id], decay_mjd - lead)
        for weather, method in product(weathers, methods)
    ]
    calibrations = None
    if "network" in methods and trials:
        calibrations = HeldOutCalibrations(elements, record, options.density_model)

    def shared(trial: _Trial) -> tuple[WeatherMode, bool, int, float]:
        """Return what the trials of one environment have in common."""
        networked = trial.method == "network"
        common = trial.weather, networked, fold_of(trial.norad_id)
        if trial.weather == "forecast":
            return *common, trial.as_of_mjd
        return *common, calibrations.fold(trial.norad_id) if calibrations and networked else 0

    forecasts, last = [], None
    for trial in tracked(sorted(trials, key=shared)):
        if last is None or shared(trial) != shared(last):
            as_of_mjd, calibration = trial.as_of_mjd if trial.weather == "forecast" else record.end_mjd, None
            if calibrations is not None and trial.method == "network":
                calibration = (
                    calibrations.before(as_of_mjd)
                    if trial.weather == "forecast"
                    else calibrations.without_launch_of(trial.norad_id)
                )
            own, climatology = replace(options, weather=trial.weather), climatologies[fold_of(trial.norad_id)]
            environment = replayed_environment(record, outlooks, as_of_mjd, own, climatology, calibration)
        name, last = elements.names.get(trial.norad_id, ""), trial
        forecasts.append(_forecast(trial, histories[trial.norad_id], name, environment))
    return forecast_frame(forecasts)


def _enough(sets: Records, as_of_mjd: float) -> bool:
    mjd = to_mjd(sets["epoch"])
    mjd = mjd[mjd <= as_of_mjd]
    return len(mjd) >= LEAST_SETS and mjd[-1] - mjd[0] >= LEAST_SPAN_DAYS


def _forecast(trial: _Trial, sets: Records, name: str, environment: Environment) -> Forecast:
    sets = sets[to_mjd(sets["epoch"]) <= trial.as_of_mjd]
    prediction = predicted(
        trial.norad_id, name, partial(_state, trial.method, sets, environment), environment
    )
    forecast = Forecast(
        kind=KINDS[trial.weather],
        method=trial.method,
        lead_days=trial.lead_days,
        as_of_mjd=trial.as_of_mjd,
        norad_id=trial.norad_id,
        name=name,
        status=prediction.state.status,
        start_mjd=float(to_mjd(sets["epoch"][-1])),
    )
    if prediction.lifetimes is None:
        return forecast
    early, median, late = map(prediction.lifetimes.quantile_mjd, (0.05, 0.5, 0.95))
    return replace(forecast, reentry_mjd=median, reentry_p05_mjd=early, reentry_p95_mjd=late)


def _state(method: Method, sets: Records, environment: Environment) -> InitialState:
    if method in ("baseline", "bstar"):
        return history_state(sets[-1:], environment, given=_BASELINE if method == "baseline" else None)
    return history_state(sets, environment)


def checked_dates(
    elements: ElementSets, decays_mjd: Mapping[int, float], record: SpaceWeather, options: Options
) -> dict[int, float]:
    """The listed objects that were tracked almost to the end, with re-entries reconstructed from there.

    Lists often give the day on which a loss was noticed, which can be days after the fall.
    """
    environment = Environment(
        record, None, record.end_mjd, replace(options, weather="observed", members=1, horizon_years=1)
    )
    checked = {}
    for norad_id, sets in elements.histories():
        if norad_id in decays_mjd:
            lifetimes = predicted(
                norad_id, None, partial(history_state, sets, environment), environment
            ).lifetimes
            if (
                lifetimes is not None
                and lifetimes.quantile_mjd(0.5) - lifetimes.start_mjd <= _LONGEST_FLIGHT_DAYS
            ):
                checked[norad_id] = lifetimes.quantile_mjd(0.5)
    return checked
