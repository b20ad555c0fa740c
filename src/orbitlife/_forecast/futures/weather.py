"""The space weather that this machine knows."""

from orbitlife._environment.weather import SpaceWeather
from orbitlife._formats.weather_sources import WeatherPaths, merged_weather


def known_weather(paths: WeatherPaths = None) -> SpaceWeather:
    """Return each day from the user's files, else from the archive's copy, else from the shipped indices."""
    return merged_weather(paths)
