"""One course of space weather for a single flight: the record, then the ensemble's mean."""

import logging
from dataclasses import replace

import numpy as np

from orbitlife._environment.weather import SpaceWeather
from orbitlife._forecast.futures.weather import known_weather
from orbitlife._forecast.inputs.options import DEFAULT_AP, DEFAULT_F107_SFU, Options
from orbitlife._forecast.inputs.times import as_mjd
from orbitlife._time import format_date

_log = logging.getLogger(__name__)

# Flights look a little past their end, and the mean flux 40 days.
_MARGIN_DAYS = 45


def one_weather(options: Options, start_mjd: float, end_mjd: float) -> tuple[SpaceWeather, float]:
    """Return weather that covers a span, and the time from which it is forecast: infinite if never."""
    if options.weather == "constant":
        flux_sfu, ap = options.f107_sfu or DEFAULT_F107_SFU, DEFAULT_AP if options.ap is None else options.ap
        return SpaceWeather.constant(flux_sfu, ap, start_mjd - _MARGIN_DAYS, end_mjd + _MARGIN_DAYS), np.inf
    record = known_weather(options.space_weather)
    if options.as_of is not None and options.weather == "forecast":
        record = record.known_at(as_mjd(options.as_of, "the as-of date"))
    record.require(start_mjd, record.first_mjd)
    if end_mjd <= record.end_mjd:
        return record, np.inf
    return _continued(record, int(end_mjd) + _MARGIN_DAYS, options.seed), record.end_mjd


def warn_if_forecast(forecast_from_mjd: float, end_mjd: float) -> None:
    if end_mjd > forecast_from_mjd:
        _log.warning(
            "the recorded space weather ends on %s; after that this is the mean of the forecast Suns, with "
            "no storms and no interval",
            format_date(forecast_from_mjd - 1),
        )


def _continued(record: SpaceWeather, end_mjd: int, seed: int) -> SpaceWeather:
    # Late: a flight within the record needs no Sun.
    from orbitlife._formats.solar_cycles import shipped_cycles
    from orbitlife._propagation.density_table.axes import ap_at
    from orbitlife._propagation.density_table.days import day_columns
    from orbitlife._sun.ensemble import SunEnsemble

    days = day_columns(
        SunEnsemble(record, shipped_cycles(), 1, seed).expected_days(record.end_mjd, end_mjd + 1)
    )
    # A row holds the flux of the day before.
    flux_sfu, ap = days.flux_sfu[1:], np.repeat(ap_at(days.heating[:-1])[:, None], record.ap.shape[1], axis=1)
    return replace(
        record, f107_sfu=np.append(record.f107_sfu, flux_sfu), ap=np.vstack([record.ap, ap]), outlooks=()
    )
