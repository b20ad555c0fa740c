"""netCDF files that say what made them and in which units, and records as their variables."""

import json
from collections.abc import Hashable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar, get_type_hints

import numpy as np
import xarray as xr

from orbitlife._arrays import Records
from orbitlife._errors import InputError
from orbitlife._files.atomic import replacing
from orbitlife._version import __version__

FORMAT_VERSION = 1

# A variable's name ends in its unit, so the two cannot drift apart. Longer endings come first.
_CF_UNITS = {
    "_rev_day3": "turn day-3",
    "_rev_day2": "turn day-2",
    "_rev_day": "turn day-1",
    "_per_earth_radius": "1/(6378.135 km)",
    "_m2_kg": "m2 kg-1",
    "_kg_m3": "kg m-3",
    "_kg_s2": "kg s-2",
    "_m_s": "m s-1",
    "_m2": "m2",
    "_m2_s2": "m2 s-2",
    "_percent": "percent",
    "_years": "Julian_year",
    "_days": "day",
    "_mjd": "days since 1858-11-17 00:00:00",
    "_us": "microseconds since 1970-01-01 00:00:00",
    "_sfu": "1e-22 W m-2 Hz-1",
    "_deg": "degree",
    "_km": "km",
    "_kg": "kg",
    "_m": "m",
}
_TIME_AXIS = {
    "standard_name": "time",
    "axis": "T",
    "calendar": "standard",
    "units_metadata": "leap_seconds: none",
}
_HEIGHT_AXIS = {"standard_name": "height_above_reference_ellipsoid", "axis": "Z", "positive": "up"}
_AXES = {"time": _TIME_AXIS, "time_mjd": _TIME_AXIS, "altitude_km": _HEIGHT_AXIS}
_COMPRESS_FROM_BYTES = 50_000

_Record = TypeVar("_Record")


def write_netcdf(
    dataset: xr.Dataset,
    path: Path,
    settings: Mapping[str, Any] | None = None,
    *,
    compress: bool = True,
    checksum: bool = False,
) -> None:
    """Write `dataset` whole or not at all. A variable's name gives any `units` or `long_name` it lacks."""
    dataset = described(dataset.drop_encoding()).assign_attrs(
        Conventions="CF-1.11",
        title=dataset.attrs.get("title", "A result of orbitlife"),
        # With no date, so that the same content gives the same bytes.
        history=f"Written by orbitlife {__version__}",
        format_version=FORMAT_VERSION,
        orbitlife_version=__version__,
        settings=json.dumps(settings or {}, sort_keys=True),
    )
    encoding: dict[Hashable, dict[str, object]] = {
        name: {"zlib": True, "complevel": 1}
        for name, variable in dataset.variables.items()
        if compress and variable.dtype.kind in "fiu" and variable.nbytes >= _COMPRESS_FROM_BYTES
    }
    for name in dataset.data_vars if checksum else ():
        encoding[name] = encoding.get(name, {}) | {"fletcher32": True}
    for name in set(dataset.dims) & set(dataset.variables):
        # CF allows no missing value in a coordinate.
        encoding[name] = encoding.get(name, {}) | {"_FillValue": None}
        dataset.variables[name].attrs |= _AXES.get(str(name), {})
    with replacing(path) as scratch:
        dataset.to_netcdf(scratch, engine="netcdf4", encoding=encoding)


def described(dataset: xr.Dataset) -> xr.Dataset:
    """Return a copy in which a variable without `units` or `long_name` has them from its name."""
    dataset = dataset.copy()
    for name, variable in dataset.variables.items():
        variable.attrs = _description(str(name), variable.dtype.kind in "fiu") | variable.attrs
    return dataset


def read_netcdf(path: Path, *, users: bool = False) -> xr.Dataset:
    """Return the whole file, in memory. Times stay the numbers that were written.

    A file that a user named, which `users` says, may be anything: only a run's own is fit to be deleted.
    """
    advice = "expected a result of `orbitlife run`" if users else "delete it and repeat the run that made it"
    if not path.is_file():
        raise InputError("no such file", path)
    try:
        dataset = xr.load_dataset(path, engine="netcdf4", decode_times=False, decode_timedelta=False)
    except PermissionError:
        raise
    except (OSError, RuntimeError, ValueError):
        raise InputError(f"truncated, or not a netCDF file; {advice}", path) from None
    version = dataset.attrs.get("format_version")
    if version is None or "orbitlife_version" not in dataset.attrs:
        raise InputError(f"not written by orbitlife, or truncated; {advice}", path)
    if version > FORMAT_VERSION:
        raise InputError(
            f"written by orbitlife {dataset.attrs['orbitlife_version']} in format {version}, but version "
            f"{__version__} reads formats up to {FORMAT_VERSION}; upgrade orbitlife",
            path,
        )
    return dataset


def _description(name: str, numeric: bool) -> dict[str, str]:
    ending = next((ending for ending in _CF_UNITS if name.endswith(ending)), "")
    long_name = {"long_name": name.removesuffix(ending).replace("_", " ")}
    return long_name | {"units": _CF_UNITS.get(ending, "1")} if numeric else long_name


def records_dataset(**tables: tuple[Any, Sequence[Any]]) -> xr.Dataset:
    """A dataset in which each keyword is a dimension, given as (dataclass or named tuple, rows)."""
    columns = {}
    for dimension, (kind, rows) in tables.items():
        for name, dtype in get_type_hints(kind).items():
            columns[f"{dimension}_{name}"] = dimension, np.array([getattr(row, name) for row in rows], dtype)
    return xr.Dataset(columns)


def records_in(dataset: xr.Dataset, dimension: str, kind: type[_Record]) -> list[_Record]:

    columns = [dataset[f"{dimension}_{name}"].values.tolist() for name in get_type_hints(kind)]
    return [kind(*row) for row in zip(*columns, strict=True)]


def array_dataset(array: Records, dimension: str) -> xr.Dataset:
    """A dataset of the fields. One that is itself a vector gets a second dimension, FIELD_term."""
    return xr.Dataset(
        {
            f"{dimension}_{name}": ((dimension, f"{name}_term")[: array[name].ndim], array[name])
            for name in array.dtype.names or ()
        }
    )


def array_in(dataset: xr.Dataset, dimension: str, dtype: np.dtype[np.void]) -> Records:
    array = np.empty(dataset.sizes[dimension], dtype)
    for name in dtype.names or ():
        array[name] = dataset[f"{dimension}_{name}"].values
    return array


def combined(*datasets: xr.Dataset) -> xr.Dataset:
    return xr.Dataset({name: variable for part in datasets for name, variable in part.variables.items()})
