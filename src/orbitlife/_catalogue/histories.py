"""From months of links to each object's intervals."""

from collections.abc import Iterable

import numpy as np
import xarray as xr

from orbitlife._ballistic.cleaning import cleaned_intervals
from orbitlife._ballistic.links import LINK_DTYPE, link_sets
from orbitlife._elements.set_arrays import sets_in
from orbitlife._environment.atmosphere import Atmosphere, DensityModel
from orbitlife._environment.weather_arrays import weather_in
from orbitlife._files.record_arrays import array_dataset, array_in, combined
from orbitlife._propagation.averaged.tracks import observed_sky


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
