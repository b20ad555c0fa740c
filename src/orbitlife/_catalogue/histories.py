"""A shard's intervals of free fall. On most days, only a share of the objects is cleaned again."""

import logging
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from orbitlife._arrays import Records
from orbitlife._ballistic.cleaning import INTERVAL_DTYPE, cleaned_intervals
from orbitlife._ballistic.links import linkable
from orbitlife._catalogue.frames import frame_dataset, frame_in
from orbitlife._catalogue.keeping import Keeping
from orbitlife._catalogue.links import Links, updated_links
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._files.netcdf import array_dataset, array_in
from orbitlife._propagation.averaged.tracks import observed_sky

_log = logging.getLogger(__name__)

# An object that has fallen this far since its cleaning has a new interval worth fitting, whatever its turn.
_TELLING_FALL_M = 1000.0


@dataclass(frozen=True)
class Histories:
    """`objects` says of each: when its past last changed, and its links' state when it was last cleaned."""

    now_mjd: float
    links: Links
    intervals: Records
    objects: pd.DataFrame

    def to_dataset(self) -> xr.Dataset:
        intervals = array_dataset(self.intervals, "interval")
        return frame_dataset(self.objects, self.links.to_dataset(), intervals).assign(now_mjd=self.now_mjd)

    def for_fit(self) -> xr.Dataset:
        return frame_dataset(self.objects[["revised_mjd"]], array_dataset(self.intervals, "interval"))

    @classmethod
    def from_dataset(cls, dataset: xr.Dataset) -> "Histories":
        intervals = array_in(dataset, "interval", INTERVAL_DTYPE)
        return cls(float(dataset.now_mjd), Links.from_dataset(dataset), intervals, frame_in(dataset))


def updated_histories(
    sets: Records, atmosphere: Atmosphere, keeping: Keeping, earlier: Histories | None
) -> Histories:
    usable = sets[linkable(sets, atmosphere.weather.first_mjd, atmosphere.weather.end_mjd)]
    links = updated_links(usable, observed_sky(atmosphere), earlier.links if earlier else None)
    ids, lasts = links.rows["norad_id"], np.diff(links.rows["norad_id"], append=-1) != 0
    objects = pd.DataFrame(
        {"revised_mjd": -np.inf, "cleaned_mjd": keeping.now_mjd, "sma_m": links.rows["end_sma_m"][lasts]},
        pd.Index(ids[lasts], name="norad_id"),
    )
    objects["total_drag_m"] = np.bincount(np.cumsum(lasts) - lasts, links.rows["drag_m"], len(objects))
    kept_ids, intervals = ids[:0], np.empty(0, INTERVAL_DTYPE)
    if earlier is not None and keeping.follows(earlier.now_mjd):
        before = earlier.objects.reindex(objects.index)
        revised = objects.index.isin(_revised_ids(links.rows, earlier.links.rows))
        objects["revised_mjd"] = np.where(revised, keeping.now_mjd, before.revised_mjd.fillna(-np.inf))
        waiting = ~keeping.turn_has_come(objects.index, before.cleaned_mjd, keeping.days)
        kept = ~revised & (
            (before.total_drag_m == objects.total_drag_m)
            | (waiting & (abs(before.sma_m - objects.sma_m) < _TELLING_FALL_M))
        )
        objects.loc[kept], kept_ids = before[kept], objects.index[kept].to_numpy()
        intervals = earlier.intervals[np.isin(earlier.intervals["norad_id"], kept_ids)]
    _log.info("cleaning %d of %d objects", len(objects) - len(kept_ids), len(objects))
    intervals = np.concatenate([intervals, cleaned_intervals(links.rows[~np.isin(ids, kept_ids)])])
    return Histories(
        keeping.now_mjd, links, intervals[np.argsort(intervals["norad_id"], kind="stable")], objects
    )


def _revised_ids(links: Records, earlier: Records) -> list[int]:
    """Return the objects that have gained a set before their earlier last one, or have lost that."""
    if len(earlier) == 0 or len(links) == 0:
        return []

    # An object's id and a time to the second, as one number that sorts like the links.
    def points(rows: Records, time: str) -> np.ndarray:
        return (rows["norad_id"] << 33) + np.round(rows[time] * 86400).astype(np.int64)

    old_points = np.union1d(points(earlier, "start_mjd"), points(earlier, "end_mjd"))
    gained = np.setdiff1d(points(links, "start_mjd"), old_points, assume_unique=True)
    following = old_points[np.minimum(np.searchsorted(old_points, gained), len(old_points) - 1)]
    inserted = gained[(following > gained) & (following >> 33 == gained >> 33)] >> 33
    old_end, new_end = (
        pd.Series(rows["end_mjd"]).groupby(rows["norad_id"]).last() for rows in (earlier, links)
    )
    return [*inserted.tolist(), *old_end.index[new_end.reindex(old_end.index) < old_end]]
