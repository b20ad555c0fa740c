"""Structured arrays, and lists of dataclasses, as the variables of a dataset, named DIMENSION_FIELD."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any, TypeVar

import numpy as np
import xarray as xr

from orbitlife._arrays import Records

_Record = TypeVar("_Record")


def records_dataset(**tables: tuple[Any, Sequence[Any]]) -> xr.Dataset:
    """A dataset in which each keyword is a dimension, given as (dataclass, rows)."""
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
