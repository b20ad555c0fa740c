"""Element sets as the variables of a dataset."""

import numpy as np
import xarray as xr

from orbitlife._arrays import Records
from orbitlife._elements.sets import SET_DTYPE
from orbitlife._files.record_arrays import array_dataset, array_in

# Whole microseconds, so that an epoch comes back exactly.
_STORED_SET = np.dtype([("epoch_us", "i8") if field[0] == "epoch" else field for field in SET_DTYPE.descr])


def sets_dataset(sets: Records) -> xr.Dataset:
    return array_dataset(np.ascontiguousarray(sets).view(_STORED_SET), "set")


def sets_in(dataset: xr.Dataset) -> Records:
    return array_in(dataset, "set", _STORED_SET).view(SET_DTYPE)
