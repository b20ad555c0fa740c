"""The public functions. The package exports them."""

import os
from collections.abc import Iterable

import xarray as xr

from orbitlife._elements.reader import read_elements, warn_of_rejections
from orbitlife._errors import InputError
from orbitlife._forecast.design import Limit, solve_altitude, solve_area
from orbitlife._forecast.inputs.options import FilePath, Options
from orbitlife._forecast.inputs.orbit import Orbit
from orbitlife._forecast.inputs.spacecraft import DEFAULT_CD
from orbitlife._forecast.pipeline import predict_histories, predict_orbit
from orbitlife._forecast.results.dataset import to_dataset


def predict(
    source: Orbit | FilePath | Iterable[FilePath],
    *,
    beta_m2_kg: float | None = None,
    norad_ids: Iterable[int] = (),
    options: Options | None = None,
) -> xr.Dataset:
    """Forecast a planned orbit, or every object in some files of element sets.

    A planned orbit needs `beta_m2_kg`; with files it replaces the fitted value. The dataset's main
    dimension is `object`.
    """
    options = options or Options()
    if isinstance(source, Orbit):
        if beta_m2_kg is None:
            raise InputError("a planned orbit needs beta_m2_kg")
        return to_dataset(predict_orbit(source, beta_m2_kg, options, keep_tracks=True))
    ids = [int(norad_id) for norad_id in norad_ids]
    paths = [source] if isinstance(source, str | os.PathLike) else source
    elements = read_elements([os.fspath(path) for path in paths], ids or None, with_states=True)
    warn_of_rejections(elements)
    return to_dataset(predict_histories(elements, ids, beta_m2_kg, options, keep_tracks=True))


def highest_altitude(
    orbit: Orbit,
    *,
    beta_m2_kg: float,
    limit_years: float,
    probability: float = 0.9,
    options: Options | None = None,
) -> xr.Dataset:
    """The forecast for `orbit` at the highest altitude that is down in time. See its `altitude_km`."""
    return to_dataset(
        solve_altitude(orbit, beta_m2_kg, Limit(limit_years, probability), options or Options())
    )


def least_area(
    orbit: Orbit,
    *,
    mass_kg: float,
    limit_years: float,
    probability: float = 0.9,
    cd: float = DEFAULT_CD,
    options: Options | None = None,
) -> xr.Dataset:
    """The forecast for `orbit` with the least mean cross-section that is down in time. See its `area_m2`."""
    batch, area_m2 = solve_area(orbit, mass_kg, cd, Limit(limit_years, probability), options or Options())
    return to_dataset(batch).assign(area_m2=("object", [area_m2]))
