"""Forecasts and the design questions."""

from collections.abc import Iterable
from functools import lru_cache, partial
from os import PathLike

import numpy as np
import xarray as xr

from orbitlife._api.arguments import (
    Ids,
    Numbers,
    catalogue_numbers,
    checked_options,
    checked_orbit,
    listed,
    number,
    numbers,
    paired,
    wrong_type,
)
from orbitlife._api.elements import Source, by_norad_id, element_sets, source_items
from orbitlife._errors import InputError
from orbitlife._forecast.environment.sources import environment_for
from orbitlife._forecast.inputs.crossings import checked_crossings
from orbitlife._forecast.inputs.options import FilePath, Options
from orbitlife._forecast.inputs.orbit import Orbit
from orbitlife._forecast.inputs.spacecraft import DEFAULT_CD
from orbitlife._forecast.inputs.times import Limit, as_mjd
from orbitlife._forecast.pipeline import predict_histories, predict_orbit
from orbitlife._forecast.results.comparison import Earlier, add_shifts, read_earlier
from orbitlife._forecast.results.dataset import to_dataset
from orbitlife._forecast.results.rows import Batch
from orbitlife._forecast.solve import solve_altitude, solve_area
from orbitlife._time import to_mjd


def predict(
    source: Orbit | Iterable[Orbit] | Source,
    *,
    beta_m2_kg: Numbers | None = None,
    norad_ids: Ids = (),
    crossing_km: Numbers | None = None,
    compare: FilePath | xr.Dataset | None = None,
    options: Options | None = None,
) -> xr.Dataset:
    """Return the forecast of planned orbits, or of every object in some element sets, along `object`.

    A planned orbit needs `beta_m2_kg`; with element sets it replaces the fitted value. Several orbits take
    one β or one each. Otherwise each of several β gives every object a row.

    `crossing_km` adds when each object falls below those heights. `compare`, an earlier result or its JSON
    or CSV file, adds how far each re-entry has moved.
    """
    options, ids, items = checked_options(options), catalogue_numbers(norad_ids), source_items(source)
    betas = None if beta_m2_kg is None else numbers("beta_m2_kg", beta_m2_kg)
    asked_km = [] if crossing_km is None else listed(crossing_km)
    heights_km = checked_crossings([number("crossing_km", km) for km in asked_km], options)
    earlier = None if compare is None else _earlier(compare)
    if not any(isinstance(item, Orbit) for item in items):
        elements = element_sets(items, ids, with_states=True)
        forecast = partial(predict_histories, elements, ids, keep_tracks=True, crossings_km=heights_km)
        return _dataset([forecast(beta, options) for beta in betas or (None,)], earlier)
    if betas is None:
        raise InputError("a planned orbit needs beta_m2_kg")
    batches: list[Batch] = []
    environment_at = lru_cache(maxsize=1)(partial(environment_for, options, planned=True))
    for orbit, beta in paired([checked_orbit(item) for item in items], betas, "orbits"):
        environment = environment_at(as_mjd(orbit.epoch, "the epoch"))
        batches.append(predict_orbit(orbit, beta, environment, keep_tracks=True, crossings_km=heights_km))
    return _dataset(batches, earlier)


def highest_altitude(
    orbit: Orbit,
    *,
    beta_m2_kg: float,
    limit_years: float,
    probability: float = 0.9,
    options: Options | None = None,
) -> xr.Dataset:
    """Return the forecast for `orbit` at the highest altitude that is down in time. See its `altitude_km`."""
    beta, limit = number("beta_m2_kg", beta_m2_kg), _limit(limit_years, probability)
    return _dataset([solve_altitude(checked_orbit(orbit), beta, limit, checked_options(options))])


def least_area(
    orbit: Orbit,
    *,
    mass_kg: float,
    limit_years: float,
    probability: float = 0.9,
    cd: float = DEFAULT_CD,
    options: Options | None = None,
) -> xr.Dataset:
    """Return the forecast for `orbit` with the least mean area that is down in time. See its `area_m2`."""
    body, limit = (number("mass_kg", mass_kg), number("cd", cd)), _limit(limit_years, probability)
    batch = solve_area(checked_orbit(orbit), *body, limit, checked_options(options))
    return _dataset([batch])


def _limit(years: object, probability: object) -> Limit:
    return Limit(number("limit_years", years), number("probability", probability))


def _earlier(result: object) -> list[Earlier]:
    if isinstance(result, str | PathLike):
        return read_earlier(result)
    if not isinstance(result, xr.Dataset) or not {"norad_id", "name", "reentry"} <= set(result.variables):
        raise wrong_type("compare", result, "a path, or a dataset from predict")
    ids, names, times = (np.atleast_1d(result[name].values) for name in ("norad_id", "name", "reentry"))
    return [
        Earlier(None if key < 0 else int(key), str(name), None if np.isnan(mjd) else float(mjd))
        for key, name, mjd in zip(ids, names, to_mjd(times), strict=True)
    ]


def _dataset(batches: list[Batch], earlier: list[Earlier] | None = None) -> xr.Dataset:
    rows = [batch.rows() for batch in batches]
    if earlier is not None:
        add_shifts([row for own in rows for row in own], earlier)
    first, *others = map(to_dataset, batches, rows)
    return by_norad_id(xr.concat([first, *others], "object") if others else first)
