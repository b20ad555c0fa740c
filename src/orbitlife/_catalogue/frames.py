"""Tables with a row for each object, as the variables of a dataset."""

import numpy as np
import pandas as pd
import xarray as xr

from orbitlife._files.netcdf import combined


def frame_dataset(frame: pd.DataFrame, *others: xr.Dataset) -> xr.Dataset:
    """Return the columns as variables named object_COLUMN, beside the variables of `others`."""
    columns = {
        f"object_{name}": ("object", np.asarray(column, None if column.dtype.kind in "fiub" else str))
        for name, column in frame.reset_index().items()
    }
    return combined(xr.Dataset(columns), *others)


def frame_in(dataset: xr.Dataset) -> pd.DataFrame:
    columns = {
        str(name).removeprefix("object_"): variable.values
        for name, variable in dataset.items()
        if variable.dims == ("object",)
    }
    return pd.DataFrame(columns).set_index("norad_id")
