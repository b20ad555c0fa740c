"""From a user's options to the futures that they describe."""

import logging
from dataclasses import replace

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._ballistic.calibration import Calibration
from orbitlife._environment.weather import SpaceWeather
from orbitlife._errors import InputError
from orbitlife._forecast.futures.air import CorrectedAir
from orbitlife._forecast.futures.skies import Assumptions, Futures
from orbitlife._forecast.futures.weather import known_weather
from orbitlife._forecast.inputs.options import Options
from orbitlife._forecast.inputs.times import as_mjd
from orbitlife._formats.calibration import read_calibration
from orbitlife._formats.climatology import shipped_climatology
from orbitlife._propagation.averaged.tracks import make_sky
from orbitlife._propagation.density_table.building import daily_indices
from orbitlife._sun.outlook_pull import STALE_OUTLOOK_DAYS
from orbitlife._time import format_date, now_mjd

_log = logging.getLogger(__name__)

_MEMBERS_FOR_FEW, _MEMBERS_FOR_MANY, _FEW_OBJECTS = 1000, 100, 20
_STALE_WEATHER_DAYS = 14
# Inputs that end within this of the last set were gathered with it.
_SAME_TIME_DAYS = 14.0
# Flares this near the start bear most on β and on the flight.
_FLARES_TOLD_DAYS = 90.0


def default_as_of_mjd(latest_mjd: float, record: SpaceWeather, calibration: Calibration | None) -> float:
    """Return the last set's time, or the end of the weather or the calibration that came with it.

    Whoever gives a calibration means it to be used, however late it ends.
    """
    latest_mjd = max(latest_mjd, calibration.end_mjd if calibration else 0)
    ends_mjd = [record.end_mjd, *(outlook.issued_mjd for outlook in record.outlooks)]
    return max([latest_mjd, *(mjd for mjd in ends_mjd if mjd - latest_mjd < _SAME_TIME_DAYS)])


def prepare_futures(options: Options, latest_mjd: float, objects: int = 0) -> Futures:
    """Return the futures that the options describe, and warn of what is stale in them.

    `latest_mjd` is the last set's epoch or, with no objects, the planned orbit's.
    """
    record, calibration = known_weather(options.space_weather), _calibration(options)
    if options.as_of is not None:
        as_of_mjd = as_mjd(options.as_of, "the as-of date")
    else:
        as_of_mjd = default_as_of_mjd(latest_mjd, record, calibration)
    if options.weather != "constant":
        _warn_of_weather(
            record, latest_mjd, np.inf if options.weather == "observed" else as_of_mjd, as_of_mjd
        )
    if (
        calibration is not None
        and options.weather != "observed"
        and calibration.end_mjd > as_of_mjd + _SAME_TIME_DAYS
    ):
        _log.warning(
            "the calibration is cut at %s, but its fit saw later sets; a strict test needs one that did not",
            format_date(as_of_mjd),
        )
    if objects == 0 and options.as_of is None:
        # A planned orbit may lie years ahead. The forecast is as of the newest thing that is known.
        issues_mjd = [outlook.issued_mjd for outlook in record.outlooks]
        as_of_mjd = min(
            as_of_mjd, max(record.end_mjd, calibration.end_mjd if calibration else 0, *issues_mjd)
        )
    assumptions = Assumptions(
        weather=options.weather,
        members=int(options.members or (_MEMBERS_FOR_FEW if objects <= _FEW_OBJECTS else _MEMBERS_FOR_MANY)),
        seed=int(options.seed),
        horizon_years=options.horizon_years,
        density_model=options.density_model,
        density_correction=options.density_correction,
        end_altitude_km=options.end_altitude_km,
    )
    if options.f107_sfu is not None:
        assumptions = replace(assumptions, f107_sfu=options.f107_sfu)
    if options.ap is not None:
        assumptions = replace(assumptions, ap=options.ap)
    return Futures(record, calibration, as_of_mjd, assumptions)


def ln_correction(options: Options, weather: SpaceWeather, mjd: Floats, altitude_km: Floats) -> Floats:
    """Return ln(assumed density / the model's) at some points, without a calibration's terms for a plane."""
    corrected = options.density_correction == "climatology" and options.weather != "constant"
    climatology = shipped_climatology(options.density_model) if corrected else None
    plain = make_sky(daily_indices(weather), weather.first_mjd, options.density_model)
    air = CorrectedAir(plain, options.density_model, climatology, _calibration(options), anchored=False)
    return air.expected.density_correction.at(mjd, altitude_km)


def _warn_of_weather(record: SpaceWeather, latest_mjd: float, cut_mjd: float, as_of_mjd: float) -> None:
    """`cut_mjd` is the time after which nothing may be used."""
    if min(as_of_mjd, now_mjd()) - record.end_mjd > _STALE_WEATHER_DAYS:
        _log.warning(
            "the space weather ends on %s, and the Sun is forecast from there; "
            "`orbitlife fetch --space-weather` gets a current file",
            format_date(record.end_mjd - 1),
        )
    known = record.known_at(max(cut_mjd, record.first_mjd + 1))
    known.warn_of_flares(latest_mjd - _FLARES_TOLD_DAYS, latest_mjd + _FLARES_TOLD_DAYS)
    for outlook in (each for each in record.outlooks if each.source):
        issue = f"{outlook.source} dates from {format_date(outlook.issued_mjd)}"
        if outlook.issued_mjd > cut_mjd:
            _log.warning("%s, after the as-of date %s, and is not used", issue, format_date(as_of_mjd))
        elif outlook.mjd[-1] < known.end_mjd or known.end_mjd - outlook.issued_mjd > STALE_OUTLOOK_DAYS:
            _log.warning("%s; the recorded weather has overtaken it, so it does not move the forecast", issue)


def _calibration(options: Options) -> Calibration | None:
    if options.calibration is None:
        return None
    calibration = read_calibration(str(options.calibration))
    if calibration.density_model != options.density_model:
        raise InputError(
            f"corrects {calibration.density_model}, not {options.density_model}; choose that density model",
            str(options.calibration),
        )
    return calibration
