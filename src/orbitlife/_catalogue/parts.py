"""A run's times, and its objects: their labels, their shards and their tables."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from orbitlife._arrays import Records
from orbitlife._elements.satcat import SatcatEntry, read_satcat
from orbitlife._elements.sets import ElementSets
from orbitlife._errors import InputError
from orbitlife._files.netcdf import combined
from orbitlife._forecast.state.screening import plausible_end_mjd
from orbitlife._ingest.updating import bins_factor, count_objects, needed
from orbitlife._time import to_mjd

# Sets of high orbits can be dated days after they are published. They must not hold a run's clock still.
_SHARE_DATED_AHEAD = 0.01


def object_table(elements: ElementSets, satcat: str | Path | None) -> pd.DataFrame:
    """Return a row for each object, by id. The SATCAT's labels win, and `decay_mjd` is NaN if unlisted."""
    ids = elements.named_ids()
    listed = read_satcat(satcat) if satcat else {}
    rows = [
        (
            entry.name or elements.names.get(entry.norad_id, ""),
            entry.designator or elements.designators.get(entry.norad_id, ""),
            entry.object_type,
            entry.decay_mjd if entry.decay_mjd < np.inf else np.nan,
        )
        for entry in (listed.get(norad_id) or SatcatEntry(norad_id) for norad_id in ids)
    ]
    columns = ["name", "designator", "object_type", "decay_mjd"]
    return pd.DataFrame(rows, pd.Index(ids, name="norad_id"), columns)


def last_set_mjd(elements: ElementSets) -> float:
    """Return the latest epoch that can be believed."""
    if len(elements.sets) == 0:
        first = elements.rejections[0]
        raise InputError(
            f"no element set could be read; the first fault: {first.cause}", first.path, first.line
        )
    latest_mjd = -np.inf
    for sets in sorted((sets for _, sets in elements.histories()), key=lambda sets: sets["epoch"][-1])[::-1]:
        if to_mjd(sets["epoch"][-1]) <= latest_mjd:
            break
        latest_mjd = max(latest_mjd, plausible_end_mjd(sets))
    return latest_mjd


def clock_mjd(sets: Records) -> float:
    """Return the time that the input has reached: its last set, short of the few that are dated ahead."""
    ends = np.sort(sets["epoch"][np.flatnonzero(np.diff(sets["norad_id"], append=-1))])
    return float(to_mjd(ends[-1 - int(_SHARE_DATED_AHEAD * len(ends))]))


def shard_sets(sets: Records, shards: int) -> Iterator[Records]:
    """Yield each shard's sets, by id, so that a new object moves no other.

    The study's objects, which were read whole, are subsampled like the others.
    """
    kept, shard_of = needed(sets, bins_factor(count_objects(sets))), sets["norad_id"] % shards
    return (sets[kept & (shard_of == shard)] for shard in range(shards))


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
