"""Each past re-entry, predicted from some days before it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby, product
from typing import Literal

import pandas as pd

from orbitlife._arrays import Records
from orbitlife._elements.sets import ElementSets
from orbitlife._environment.weather import SpaceWeather
from orbitlife._forecast.futures.skies import Assumptions, Futures, WeatherMode
from orbitlife._forecast.pipeline import predicted
from orbitlife._forecast.results.status import KINDS
from orbitlife._forecast.state.from_history import history_subject, known_sets
from orbitlife._forecast.state.subject import Subject
from orbitlife._hindcast.calibrations import HeldOutCalibrations
from orbitlife._hindcast.scores import Forecast, forecast_frame
from orbitlife._time import to_mjd

Method = Literal["baseline", "bstar", "own_history", "network"]

_HORIZON_PER_LEAD = 20
LEAST_SETS, LEAST_SPAN_DAYS = 8, 50.0
# The thesis's CubeSat: β, and a spread that suits knowing nothing else.
_BASELINE = (0.03125, 0.6)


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
    assumptions: Assumptions,
    progress: Callable[[float], None] | None = None,
) -> pd.DataFrame:
    """Return a forecast for every object with enough sets at a lead time, with an answer or without."""
    histories = dict(elements.histories())
    assumptions = replace(
        assumptions, horizon_years=min(max(_HORIZON_PER_LEAD * max(leads_days) / 365, 20), 500)
    )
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
        calibrations = HeldOutCalibrations(elements, record, assumptions.density_model)

    def shared_futures(trial: _Trial) -> tuple[str, bool, float]:
        networked = calibrations is not None and trial.method == "network"
        if trial.weather == "forecast":
            return trial.weather, networked, trial.as_of_mjd
        return (
            trial.weather,
            networked,
            calibrations.fold(trial.norad_id) if calibrations and networked else 0,
        )

    forecasts: list[Forecast] = []
    for (_, networked, _), grouped in groupby(sorted(trials, key=shared_futures), shared_futures):
        group = list(grouped)
        first, calibration = group[0], None
        forecasting = first.weather == "forecast"
        if calibrations is not None and networked:
            calibration = (
                calibrations.before(first.as_of_mjd)
                if forecasting
                else calibrations.without_launch_of(first.norad_id)
            )
        futures = Futures(
            record,
            calibration,
            first.as_of_mjd if forecasting else record.end_mjd,
            replace(assumptions, weather=first.weather),
        )
        for trial in group:
            forecasts.append(
                _forecast(trial, histories[trial.norad_id], elements.names.get(trial.norad_id, ""), futures)
            )
            if progress is not None:
                progress(len(forecasts) / len(trials))
    return forecast_frame(forecasts)


def _enough(sets: Records, as_of_mjd: float) -> bool:
    mjd = to_mjd(sets["epoch"])
    mjd = mjd[mjd <= as_of_mjd]
    return len(mjd) >= LEAST_SETS and mjd[-1] - mjd[0] >= LEAST_SPAN_DAYS


def _forecast(trial: _Trial, sets: Records, name: str, futures: Futures) -> Forecast:
    sets = known_sets(sets, trial.as_of_mjd)
    prediction = predicted(trial.norad_id, name, partial(_subject, trial.method, sets, futures), futures)
    forecast = Forecast(
        kind=KINDS[trial.weather],
        method=trial.method,
        lead_days=trial.lead_days,
        as_of_mjd=trial.as_of_mjd,
        norad_id=trial.norad_id,
        name=name,
        status=prediction.subject.status,
        start_mjd=float(to_mjd(sets["epoch"][-1])),
    )
    if prediction.lifetimes is None:
        return forecast
    early, median, late = map(prediction.lifetimes.quantile_mjd, (0.05, 0.5, 0.95))
    return replace(forecast, reentry_mjd=median, reentry_p05_mjd=early, reentry_p95_mjd=late)


def _subject(method: Method, sets: Records, futures: Futures) -> Subject:
    if method in ("baseline", "bstar"):
        return history_subject(sets[-1:], futures, given=_BASELINE if method == "baseline" else None)
    return history_subject(sets, futures)
