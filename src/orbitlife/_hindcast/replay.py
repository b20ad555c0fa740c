"""Each past re-entry, predicted from some days before it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby, product
from typing import Literal

import numpy as np

from orbitlife._arrays import Records
from orbitlife._elements.sets import ElementSets
from orbitlife._environment.weather import SpaceWeather
from orbitlife._forecast.futures.skies import Assumptions, Futures, WeatherMode
from orbitlife._forecast.pipeline import predicted
from orbitlife._forecast.results.status import KINDS
from orbitlife._forecast.state.from_history import history_subject, known_sets
from orbitlife._forecast.state.subject import Subject
from orbitlife._hindcast.calibrations import HeldOutCalibrations
from orbitlife._time import to_mjd

Method = Literal["baseline", "bstar", "own_history", "network"]

_HORIZON_PER_LEAD = 20
LEAST_SETS, LEAST_SPAN_DAYS = 8, 50.0
# The thesis's CubeSat: β, and a spread that suits knowing nothing else.
_BASELINE = (0.03125, 0.6)


@dataclass(frozen=True)
class Case:
    """Times are NaN where there is no answer, and infinite past the horizon."""

    kind: str
    method: str
    lead_days: float
    norad_id: int
    name: str
    status: str
    start_mjd: float
    decay_mjd: float
    reentry_mjd: float
    reentry_p05_mjd: float
    reentry_p95_mjd: float

    @property
    def error(self) -> float:
        """As a share of the time that was really left after the last set. No answer is an infinite miss."""
        error = (self.reentry_mjd - self.decay_mjd) / max(self.decay_mjd - self.start_mjd, self.lead_days)
        return np.inf if np.isnan(error) else error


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
) -> list[Case]:
    """Return a case for every object with enough sets at a lead time, whether or not it gets an answer."""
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

    cases: list[Case] = []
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
            cases.append(
                _case(trial, histories[trial.norad_id], elements.names.get(trial.norad_id, ""), futures)
            )
            if progress is not None:
                progress(len(cases) / len(trials))
    return cases


def _enough(sets: Records, as_of_mjd: float) -> bool:
    mjd = to_mjd(sets["epoch"])
    mjd = mjd[mjd <= as_of_mjd]
    return len(mjd) >= LEAST_SETS and mjd[-1] - mjd[0] >= LEAST_SPAN_DAYS


def _case(trial: _Trial, sets: Records, name: str, futures: Futures) -> Case:
    sets = known_sets(sets, trial.as_of_mjd)
    prediction = predicted(trial.norad_id, name, partial(_subject, trial.method, sets, futures), futures)
    lifetimes = prediction.lifetimes
    return Case(
        KINDS[trial.weather],
        trial.method,
        trial.lead_days,
        trial.norad_id,
        name,
        prediction.subject.status,
        float(to_mjd(sets["epoch"][-1])),
        trial.as_of_mjd + trial.lead_days,
        *(np.nan if lifetimes is None else lifetimes.quantile_mjd(share) for share in (0.5, 0.05, 0.95)),
    )


def _subject(method: Method, sets: Records, futures: Futures) -> Subject:
    if method in ("baseline", "bstar"):
        return history_subject(sets[-1:], futures, given=_BASELINE if method == "baseline" else None)
    return history_subject(sets, futures)
