"""Lists of records, and the other things that the stages hand on, as xarray datasets."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any, TypeVar

import numpy as np
import xarray as xr

from orbitlife._arrays import Records
from orbitlife._elements.sets import SET_DTYPE
from orbitlife._environment.weather import SpaceWeather
from orbitlife._files.record_arrays import array_dataset as array_dataset
from orbitlife._files.record_arrays import array_in as array_in
from orbitlife._files.record_arrays import combined as combined

_Record = TypeVar("_Record")


def records_dataset(**tables: tuple[Any, Sequence[Any]]) -> xr.Dataset:
    """Each keyword is a dimension, given as (dataclass, rows). Its variables are named DIMENSION_FIELD."""
    return xr.Dataset(
        {
            f"{dimension}_{field.name}": (
                dimension,
                np.array([getattr(row, field.name) for row in rows], dtype=field.type),
            )
            for dimension, (kind, rows) in tables.items()
            for field in fields(kind)
        }
    )


def records_in(dataset: xr.Dataset, dimension: str, kind: type[_Record]) -> list[_Record]:
    names = [field.name for field in fields(kind)]  # type: ignore[arg-type]
    columns = [dataset[f"{dimension}_{name}"].values.tolist() for name in names]
    return [kind(*row) for row in zip(*columns, strict=True)]


# Whole microseconds, so that an epoch comes back exactly.
_STORED_SET = np.dtype([("epoch_us", "i8") if field[0] == "epoch" else field for field in SET_DTYPE.descr])


def sets_dataset(sets: Records) -> xr.Dataset:
    return array_dataset(np.ascontiguousarray(sets).view(_STORED_SET), "set")


def sets_in(dataset: xr.Dataset) -> Records:
    return array_in(dataset, "set", _STORED_SET).view(SET_DTYPE)


def weather_dataset(weather: SpaceWeather) -> xr.Dataset:
    """The recorded days; the outlook is left out."""
    return xr.Dataset(
        {
            "weather_day_mjd": ("weather_day", np.arange(weather.first_mjd, weather.end_mjd)),
            "f107_sfu": ("weather_day", weather.f107_sfu),
            "ap": (("weather_day", "three_hours"), weather.ap),
        }
    )


def weather_in(dataset: xr.Dataset) -> SpaceWeather:
    return SpaceWeather(int(dataset.weather_day_mjd[0]), dataset.f107_sfu.values, dataset.ap.values)
