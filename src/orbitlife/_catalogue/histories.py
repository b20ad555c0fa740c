"""From months of links to each object's intervals."""

import logging
from collections.abc import Iterable

import numpy as np
import xarray as xr

from orbitlife._arrays import Records
from orbitlife._ballistic.cleaning import INTERVAL_DTYPE, clean
from orbitlife._ballistic.links import LINK_DTYPE, by_object, link_sets
from orbitlife._elements.set_arrays import sets_in
from orbitlife._environment.atmosphere import Atmosphere, DensityModel
from orbitlife._environment.weather_arrays import weather_in
from orbitlife._errors import OBJECT_FAULTS
from orbitlife._files.record_arrays import array_dataset, array_in, combined
from orbitlife._propagation.averaged import observed_sky

_log = logging.getLogger(__name__)


def month_links(month: xr.Dataset, model: DensityModel) -> xr.Dataset:
    return array_dataset(
        link_sets(sets_in(month), observed_sky(Atmosphere(weather_in(month), model))), "link"
    )


def shard_histories(months: Iterable[xr.Dataset], shard: int, shards: int) -> xr.Dataset:
    """The shard's links, by object and time, and the intervals that cleaning finds in them."""
    parts = [np.empty(0, LINK_DTYPE)]
    for month in months:
        parts.append(
            array_in(month.isel(link=month.link_norad_id.values % shards == shard), "link", LINK_DTYPE)
        )
    links = np.concatenate(parts)
    links = links[np.lexsort([links["end_mjd"], links["norad_id"]])]
    return combined(array_dataset(links, "link"), array_dataset(cleaned_intervals(links), "interval"))


def cleaned_intervals(links: Records) -> Records:
    intervals = [np.empty(0, INTERVAL_DTYPE)]
    for norad_id, own in by_object(links).items():
        try:
            intervals.append(clean(own).intervals)
        except OBJECT_FAULTS:
            # The object stays out of the fit. Its forecast meets the same fault, and gives it a status.
            _log.info("object %s could not be cleaned", norad_id, exc_info=True)
    return np.concatenate(intervals)
