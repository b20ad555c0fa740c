"""The input, split so that each object's work rests on its own part alone."""

import logging

import xarray as xr

from orbitlife._elements.set_arrays import sets_dataset
from orbitlife._elements.sets import ElementSets
from orbitlife._environment.weather import SpaceWeather
from orbitlife._environment.weather_arrays import weather_dataset
from orbitlife._files.record_arrays import combined
from orbitlife._time import format_date, to_mjd

_log = logging.getLogger(__name__)


def parts_by_object(elements: ElementSets, weather: SpaceWeather) -> dict[int, xr.Dataset]:
    """Each object's sets, with just the days of weather that bear on them."""
    epochs = to_mjd(elements.sets["epoch"])
    if uncovered := int(((epochs < weather.first_mjd) | (epochs > weather.end_mjd)).sum()):
        span = format_date(weather.first_mjd), format_date(weather.end_mjd - 1)
        _log.warning("%d element sets are not used: the space weather covers only %s to %s", uncovered, *span)
    return {
        norad_id: combined(
            sets_dataset(sets),
            weather_dataset(weather.around(*to_mjd(sets["epoch"][[0, -1]]))),
        )
        for norad_id, sets in elements.histories()
    }
