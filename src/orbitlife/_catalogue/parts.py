"""The objects, dealt into shards by their ids, so that a new object moves no other."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from orbitlife._elements.set_arrays import sets_dataset
from orbitlife._elements.sets import ElementSets
from orbitlife._errors import InputError
from orbitlife._files.record_arrays import combined
from orbitlife._forecast.state.screening import plausible_end_mjd


def last_set_mjd(elements: ElementSets) -> float:
    """Return the latest epoch that can be believed."""
    if len(elements.sets) == 0:
        first = elements.rejections[0]
        raise InputError(
            f"no element set could be read; the first fault: {first.cause}", first.path, first.line
        )
    return max(plausible_end_mjd(sets) for _, sets in elements.histories())


def shard_parts(elements: ElementSets, shards: int) -> Iterator[xr.Dataset]:
    ids = np.array(elements.named_ids())
    for shard in range(shards):
        own = ids[ids % shards == shard]
        labels = {
            f"object_{key}": ("object", np.array([known.get(norad_id, "") for norad_id in own.tolist()], str))
            for key, known in (("name", elements.names), ("designator", elements.designators))
        }
        sets = sets_dataset(elements.sets[elements.sets["norad_id"] % shards == shard])
        yield combined(sets, xr.Dataset({"object_norad_id": ("object", own), **labels}))
