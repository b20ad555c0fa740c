"""From a user's options and files to the environment that they describe."""

import logging
from pathlib import Path

import numpy as np

from orbitlife._ballistic.calibration import Calibration
from orbitlife._download.settings import archived_space_weather
from orbitlife._environment.weather import SpaceWeather
from orbitlife._errors import InputError
from orbitlife._forecast.environment.environment import Environment
from orbitlife._forecast.inputs.options import Options, option_mjd
from orbitlife._formats.space_weather import WeatherPaths, merged_weather, read_space_weather
from orbitlife._sun.outlook_pull import STALE_OUTLOOK_DAYS
from orbitlife._time import format_date, now_mjd

_log = logging.getLogger(__name__)

_STALE_WEATHER_DAYS = 14
_SAME_TIME_DAYS = 14.0  # inputs that end within this of the last set were gathered with it
_FLARES_TOLD_DAYS = 90.0  # flares this near the start bear most on β and on the flight


def known_weather(paths: WeatherPaths = None) -> SpaceWeather:
    """Return each day from the user's files, else from the archive's copy, else from the shipped indices."""
    return weather_with_archive(paths, archived_space_weather())


def weather_with_archive(paths: WeatherPaths, path: str | Path | None = None) -> SpaceWeather:
    """Return the same with the archive's copy at `path`. A damaged copy is passed over, with a warning."""
    archived = []
    if path is not None:
        try:
            archived.append(read_space_weather(path))
        except (InputError, OSError) as fault:
            _log.warning("%s; it is not used, and `orbitlife fetch --space-weather` renews it", fault)
    return merged_weather(paths, archived)


def default_as_of_mjd(latest_mjd: float, weather: SpaceWeather) -> float:
    """Return the time of the latest input, or the end of the weather that came with it."""
    ends_mjd = [weather.end_mjd, *(outlook.issued_mjd for outlook in weather.outlooks)]
    return max([latest_mjd, *(mjd for mjd in ends_mjd if mjd - latest_mjd < _SAME_TIME_DAYS)])


def environment_for(
    options: Options, latest_mjd: float, *, planned: bool = False, up_to_date: bool = False
) -> Environment:
    """Return the environment that the options describe, and warn of what is stale in it.

    `latest_mjd` is the last set's epoch, or a `planned` orbit's. Unless the options name a date, an
    environment that is `up_to_date` has all the weather that was recorded since.
    """
    weather, calibration = known_weather(options.space_weather), given_calibration(options)
    # Whoever gives a calibration means it to be used, however late it ends.
    calibrated_mjd = calibration.end_mjd if calibration else 0.0
    newest_mjd = max(weather.end_mjd, calibrated_mjd, *(outlook.issued_mjd for outlook in weather.outlooks))
    known_mjd = newest_mjd if up_to_date else calibrated_mjd
    as_of_mjd = option_mjd(options, "as_of") or default_as_of_mjd(max(latest_mjd, known_mjd), weather)
    if options.weather != "constant":
        _warn_of_weather(
            weather, latest_mjd, np.inf if options.weather == "observed" else as_of_mjd, as_of_mjd
        )
    if options.weather != "observed" and calibrated_mjd > as_of_mjd + _SAME_TIME_DAYS:
        _log.warning(
            "the calibration is cut at %s, but its fit saw later sets; a strict test needs one that did not",
            format_date(as_of_mjd),
        )
    if planned and options.as_of is None:
        # A planned orbit may lie years ahead. The forecast is as of the newest thing that is known.
        as_of_mjd = min(as_of_mjd, newest_mjd)
    return Environment(weather, calibration, as_of_mjd, options, dated_by_sets=options.as_of is None)


def given_calibration(options: Options) -> Calibration | None:
    if options.calibration is None:
        return None
    from orbitlife._formats.calibration import read_calibration

    calibration = read_calibration(str(options.calibration))
    if calibration.density_model != options.density_model:
        raise InputError(
            f"corrects {calibration.density_model}, not {options.density_model}; choose that density model",
            str(options.calibration),
        )
    return calibration


def _warn_of_weather(weather: SpaceWeather, latest_mjd: float, cut_mjd: float, as_of_mjd: float) -> None:
    """`cut_mjd` is the time after which nothing may be used."""
    if min(as_of_mjd, now_mjd()) - weather.end_mjd > _STALE_WEATHER_DAYS:
        _log.warning(
            "the space weather ends on %s, and the Sun is forecast from there; "
            "`orbitlife fetch --space-weather` gets a current file",
            format_date(weather.end_mjd - 1),
        )
    known = weather.known_at(max(cut_mjd, weather.first_mjd + 1))
    known.warn_of_flares(latest_mjd - _FLARES_TOLD_DAYS, latest_mjd + _FLARES_TOLD_DAYS)
    for outlook in (each for each in weather.outlooks if each.source):
        issue = f"{outlook.source} dates from {format_date(outlook.issued_mjd)}"
        if outlook.issued_mjd > cut_mjd:
            _log.warning("%s, after the as-of date %s, and is not used", issue, format_date(as_of_mjd))
        elif outlook.mjd[-1] < known.end_mjd or known.end_mjd - outlook.issued_mjd > STALE_OUTLOOK_DAYS:
            _log.warning("%s; the recorded weather has overtaken it, so it does not move the forecast", issue)
