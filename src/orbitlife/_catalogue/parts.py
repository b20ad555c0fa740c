"""The input, split by month for the drag integrals and by shard for the objects.

A month's part holds all that its links depend on, so later data leaves it unchanged. An object's shard is
its id modulo their number, so a new object moves no other.
"""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from orbitlife._arrays import Records
from orbitlife._ballistic.links import linkable
from orbitlife._elements.set_arrays import sets_dataset
from orbitlife._elements.sets import ElementSets
from orbitlife._environment.weather import SpaceWeather
from orbitlife._environment.weather_arrays import weather_dataset
from orbitlife._errors import InputError
from orbitlife._files.record_arrays import combined
from orbitlife._forecast.state.screening import plausible_end_mjd
from orbitlife._time import to_mjd


def split_catalogue(
    elements: ElementSets, weather: SpaceWeather, shards: int
) -> Iterator[tuple[str, xr.Dataset]]:
    """Each part with its file's name."""
    if len(elements.sets) == 0:
        first = elements.rejections[0]
        raise InputError(
            f"no element set could be read; the first fault: {first.cause}", first.path, first.line
        )
    as_of_mjd = max(plausible_end_mjd(sets) for _, sets in elements.histories())
    yield "weather.nc", weather_dataset(weather, with_outlook=True).assign(last_set_mjd=as_of_mjd)
    yield from _months(elements.sets[linkable(elements.sets, weather.first_mjd, weather.end_mjd)], weather)

    ids = np.array(elements.named_ids())
    for shard in np.unique(ids % shards):
        own = ids[ids % shards == shard]
        labels = {
            f"object_{key}": ("object", np.array([known.get(norad_id, "") for norad_id in own.tolist()]))
            for key, known in (("name", elements.names), ("designator", elements.designators))
        }
        sets = sets_dataset(elements.sets[elements.sets["norad_id"] % shards == shard])
        yield f"shards/{shard}.nc", combined(sets, xr.Dataset({"object_norad_id": ("object", own), **labels}))


def _months(sets: Records, weather: SpaceWeather) -> Iterator[tuple[str, xr.Dataset]]:
    """A link belongs to the month in which it ends."""
    ends = np.flatnonzero(np.diff(sets["norad_id"]) == 0) + 1
    month = sets["epoch"][ends].astype("M8[M]")
    order = np.argsort(month, kind="stable")
    months, firsts = np.unique(month[order], return_index=True)
    for name, rows in zip(months, np.split(ends[order], firsts[1:]), strict=False):
        needed = sets[np.union1d(rows - 1, rows)]
        mjd = to_mjd(needed["epoch"])
        yield (
            f"months/{name}.nc",
            combined(sets_dataset(needed), weather_dataset(weather.around(mjd.min(), mjd.max()))),
        )
