"""Element sets and space weather as the variables of a dataset."""

import numpy as np
import xarray as xr

from orbitlife._arrays import Records
from orbitlife._elements.sets import SET_DTYPE
from orbitlife._environment.weather import Outlook, SpaceWeather
from orbitlife._files.netcdf import array_dataset, array_in

# Whole microseconds, so that an epoch comes back exactly.
_STORED_SET = np.dtype([("epoch_us", "i8") if field[0] == "epoch" else field for field in SET_DTYPE.descr])

_OUTLOOK_FIELDS = ("mjd", "f107_sfu", "ap")


def sets_dataset(sets: Records) -> xr.Dataset:
    return array_dataset(np.ascontiguousarray(sets).view(_STORED_SET), "set")


def sets_in(dataset: xr.Dataset) -> Records:
    return array_in(dataset, "set", _STORED_SET).view(SET_DTYPE)


def weather_dataset(weather: SpaceWeather, with_outlook: bool = False) -> xr.Dataset:
    """Return the indices, and the outlooks if asked: those change daily, and few stages need them."""
    dataset = xr.Dataset(
        {
            "weather_day_mjd": ("weather_day", np.arange(weather.first_mjd, weather.end_mjd)),
            "f107_sfu": ("weather_day", weather.f107_sfu),
            "ap": (("weather_day", "three_hours"), weather.ap),
        }
    )
    if not (with_outlook and weather.outlooks):
        return dataset
    rows = [len(each.mjd) for each in weather.outlooks]
    columns = {
        name: np.concatenate([getattr(each, name) for each in weather.outlooks]) for name in _OUTLOOK_FIELDS
    }
    columns["rank"] = np.repeat(np.arange(len(rows)), rows)
    columns["issued_mjd"] = np.repeat([float(each.issued_mjd) for each in weather.outlooks], rows)
    for name, column in columns.items():
        dataset[f"outlook_{name}"] = "outlook", column
    return dataset


def weather_in(dataset: xr.Dataset) -> SpaceWeather:
    day_mjd, outlooks = dataset.weather_day_mjd.values, []
    if "outlook_mjd" in dataset:
        # A file with no ranks holds one outlook, issued at the record's end.
        count = dataset.sizes["outlook"]
        rank = np.asarray(dataset.get("outlook_rank", np.zeros(count)))
        issued_mjd = np.asarray(dataset.get("outlook_issued_mjd", np.full(count, day_mjd[-1] + 1)))
        for each in np.unique(rank):
            mjd, flux_sfu, ap = (dataset[f"outlook_{name}"].values[rank == each] for name in _OUTLOOK_FIELDS)
            outlooks.append(Outlook(mjd, flux_sfu, ap, float(issued_mjd[rank == each][0])))
    return SpaceWeather(int(day_mjd[0]), dataset.f107_sfu.values, dataset.ap.values, tuple(outlooks))
