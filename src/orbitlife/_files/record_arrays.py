"""Structured arrays as the variables of a dataset, named DIMENSION_FIELD."""

import numpy as np
import xarray as xr

from orbitlife._arrays import Records


def array_dataset(array: Records, dimension: str) -> xr.Dataset:
    """A field that is itself a vector gets a second dimension, FIELD_term."""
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
