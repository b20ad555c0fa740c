"""From a user's options to the futures that they describe."""

import logging
from dataclasses import replace

from orbitlife._ballistic.calibration import Calibration
from orbitlife._environment.weather import SpaceWeather
from orbitlife._errors import InputError
from orbitlife._forecast.futures.skies import Assumptions, Futures
from orbitlife._forecast.futures.weather import known_weather
from orbitlife._forecast.inputs.options import Options
from orbitlife._forecast.inputs.times import as_mjd
from orbitlife._formats.calibration import read_calibration
from orbitlife._time import format_date, now_mjd

_log = logging.getLogger(__name__)

_MEMBERS_FOR_FEW, _MEMBERS_FOR_MANY, _FEW_OBJECTS = 1000, 100, 20
_STALE_WEATHER_DAYS = 14
# Inputs that end within this of the last set were gathered with it.
_SAME_TIME_DAYS = 14.0


def default_as_of_mjd(latest_mjd: float, record: SpaceWeather, calibration: Calibration | None) -> float:
    """Whoever gives a calibration means it to be used, however late it ends."""
    latest_mjd = max(latest_mjd, calibration.end_mjd if calibration else 0)
    return record.end_mjd if 0 < record.end_mjd - latest_mjd < _SAME_TIME_DAYS else latest_mjd


def prepare_futures(options: Options, latest_mjd: float, objects: int = 0) -> Futures:
    """`latest_mjd` is the last set's or the planned orbit's epoch, with no objects in that case."""
    record = known_weather(options.space_weather)
    calibration = _calibration(options)
    if options.as_of is not None:
        as_of_mjd = as_mjd(options.as_of, "the as-of date")
    else:
        as_of_mjd = default_as_of_mjd(latest_mjd, record, calibration)
    if options.weather != "constant" and min(as_of_mjd, now_mjd()) - record.end_mjd > _STALE_WEATHER_DAYS:
        _log.warning(
            "the space weather ends on %s, and the Sun is forecast from there; "
            "`orbitlife fetch --space-weather` gets a current file",
            format_date(record.end_mjd - 1),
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
        as_of_mjd = min(as_of_mjd, max(record.end_mjd, calibration.end_mjd if calibration else 0))
    assumptions = Assumptions(
        weather=options.weather,
        members=int(options.members or (_MEMBERS_FOR_FEW if objects <= _FEW_OBJECTS else _MEMBERS_FOR_MANY)),
        seed=int(options.seed),
        horizon_years=options.horizon_years,
        density_model=options.density_model,
        density_correction="none" if options.weather == "constant" else options.density_correction,
        end_altitude_km=options.end_altitude_km,
    )
    if options.f107_sfu is not None:
        assumptions = replace(assumptions, f107_sfu=options.f107_sfu)
    if options.ap is not None:
        assumptions = replace(assumptions, ap=options.ap)
    return Futures(record, calibration, as_of_mjd, assumptions)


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
