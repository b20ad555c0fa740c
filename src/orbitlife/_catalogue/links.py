"""A shard's links, of which only those with new sets or new weather are integrated."""

import logging
from dataclasses import dataclass

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from orbitlife._arrays import Flags, Integers, Records
from orbitlife._ballistic.links import LINK_DTYPE, link_sets
from orbitlife._files.netcdf import array_dataset, array_in
from orbitlife._propagation.density_table.lookup import DensityInputs
from orbitlife._time import to_mjd

_log = logging.getLogger(__name__)

# 2⁶⁴ over the golden ratio, as a signed number. Multiplying by it spreads every bit upward.
_MIXER = np.int64(-0x61C8864680B583EB)
_ORBIT_FIELDS = ("mean_motion_rev_day", "eccentricity", "inclination_deg", "raan_deg", "arg_perigee_deg")


@dataclass(frozen=True)
class Links:
    """`rows` are by object and time. `keys` are digests of their sets, and `days` the weather they met."""

    rows: Records
    keys: Integers
    days: NDArray[np.float32]
    first_mjd: float

    def to_dataset(self) -> xr.Dataset:
        return array_dataset(self.rows, "link").assign(
            link_key=("link", self.keys), indices=(("day", "index"), self.days), first_day_mjd=self.first_mjd
        )

    @classmethod
    def from_dataset(cls, dataset: xr.Dataset) -> "Links":
        rows = array_in(dataset, "link", LINK_DTYPE)
        return cls(rows, dataset.link_key.values, dataset.indices.values, float(dataset.first_day_mjd))


def updated_links(sets: Records, inputs: DensityInputs, earlier: Links | None) -> Links:
    """Return what `link_sets` would for these `linkable` sets."""
    starts = np.flatnonzero((np.diff(sets["norad_id"]) == 0) & (np.diff(to_mjd(sets["epoch"])) > 0))
    digests = _digests(sets)
    keys = digests[starts] * _MIXER + digests[starts + 1]
    rows, missing = np.empty(len(starts), LINK_DTYPE), np.ones(len(starts), bool)
    if earlier is not None and earlier.first_mjd == inputs.first_mjd:
        sound = np.flatnonzero(_same_weather(earlier, inputs))
        _, here, there = np.intersect1d(keys, earlier.keys[sound], assume_unique=True, return_indices=True)
        rows[here], missing[here] = earlier.rows[sound[there]], False
    if missing.any():
        rows[missing] = _links_from(sets, starts[missing], inputs)
    _log.info("integrated %d of %d links", missing.sum(), len(rows))
    return Links(rows, keys, inputs.days, inputs.first_mjd)


def _links_from(sets: Records, starts: Integers, inputs: DensityInputs) -> Records:
    needed = np.union1d(starts, starts + 1)
    runs = sets[needed]
    # Each unbroken run passes for an object of its own, so that no link spans the sets left out.
    runs["norad_id"] = np.cumsum(~np.isin(needed - 1, starts))
    links = link_sets(runs, inputs)
    links["norad_id"] = sets["norad_id"][starts]
    return links


def _digests(sets: Records) -> Integers:
    digests = sets["norad_id"] * _MIXER
    for name in ("epoch", *_ORBIT_FIELDS):
        digests = (digests ^ (digests >> 29) ^ np.ascontiguousarray(sets[name]).view(np.int64)) * _MIXER
    return digests ^ (digests >> 32)


def _same_weather(earlier: Links, inputs: DensityInputs) -> Flags:
    shared = min(len(earlier.days), len(inputs.days))
    changed = np.append(
        (earlier.days[:shared] != inputs.days[:shared]).any(axis=1), len(earlier.days) > shared
    )
    changes_before = np.append(0, np.cumsum(changed))
    first, last = (
        np.minimum(earlier.rows[name] - inputs.first_mjd, shared).astype(int)
        for name in ("start_mjd", "end_mjd")
    )
    return changes_before[last + 1] == changes_before[first]
