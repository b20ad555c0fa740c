"""Lists of records, and the other things that the stages hand on, as xarray datasets."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any, TypeVar

import numpy as np
import xarray as xr

from orbitlife._elements.set_arrays import sets_dataset as sets_dataset
from orbitlife._elements.set_arrays import sets_in as sets_in
from orbitlife._environment.weather_arrays import weather_dataset as weather_dataset
from orbitlife._environment.weather_arrays import weather_in as weather_in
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
