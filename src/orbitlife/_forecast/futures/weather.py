"""The space weather that this machine knows."""

import logging
from pathlib import Path

from orbitlife._download.settings import archived_space_weather
from orbitlife._environment.weather import SpaceWeather
from orbitlife._errors import InputError
from orbitlife._formats.space_weather import WeatherPaths, merged_weather, read_space_weather

_log = logging.getLogger(__name__)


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
            _log.warning(
                "%s; it is not used, and `orbitlife fetch --space-weather` renews it",
                fault,
            )
    return merged_weather(paths, archived)
