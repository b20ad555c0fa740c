"""A shard's rows of the catalogue."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

import numpy as np
import xarray as xr

from orbitlife._ballistic.calibration import Calibration
from orbitlife._ballistic.links import LINK_DTYPE
from orbitlife._ballistic.own_history import quality
from orbitlife._elements.set_arrays import sets_in
from orbitlife._elements.sets import by_object
from orbitlife._environment.weather_arrays import weather_in
from orbitlife._files.record_arrays import array_in
from orbitlife._files.tables import write_csv
from orbitlife._forecast.futures.preparation import default_as_of_mjd
from orbitlife._forecast.futures.skies import Assumptions, Futures
from orbitlife._forecast.pipeline import predicted
from orbitlife._forecast.results.rows import FIELDS
from orbitlife._forecast.state.from_history import screened_subject

_COLUMNS = {
    "norad_id": int,
    "name": str,
    "designator": str,
    **FIELDS,
    "forecast_beta_m2_kg": float,
    "sets": int,
    "source": str,
}


def shard_lifetimes(
    shard: xr.Dataset,
    histories: xr.Dataset,
    weather: xr.Dataset,
    calibration: Calibration,
    assumptions: Assumptions,
    simulated: bool,
) -> xr.Dataset:
    record = weather_in(weather)
    futures = Futures(
        record, calibration, default_as_of_mjd(float(weather.last_set_mjd), record, calibration), assumptions
    )
    sets, links = by_object(sets_in(shard)), by_object(array_in(histories, "link", LINK_DTYPE))
    fitted = {int(row["norad_id"]): row for row in calibration.objects}
    rows = []
    labels = (shard[f"object_{key}"].values.tolist() for key in ("norad_id", "name", "designator"))
    for norad_id, name, designator in zip(*labels, strict=True):
        row = predicted(
            norad_id,
            name,
            partial(screened_subject, sets.get(norad_id), futures, links.get(norad_id)),
            futures,
        ).row(futures)
        row |= {
            "designator": designator,
            "forecast_beta_m2_kg": row["beta_m2_kg"],
            "sets": len(sets.get(norad_id, ())),
        }
        row["source"] = "simulated" if simulated else "element sets"
        if (fit := fitted.get(norad_id)) is not None:
            row |= {
                "beta_m2_kg": fit["beta_m2_kg"],
                "beta_sd_m2_kg": fit["beta_m2_kg"] * fit["beta_sd"],
                "beta_source": "network",
            }
            row["quality"] = quality(fit["scatter"], fit["intervals"])
        rows.append(row)
    return xr.Dataset(
        {key: ("object", _column([row[key] for row in rows], kind)) for key, kind in _COLUMNS.items()}
    )


def write_catalogue(shards: Iterable[xr.Dataset], path: Path) -> None:
    rows = [
        row for shard in shards for row in zip(*(_cells(shard[key].values) for key in _COLUMNS), strict=True)
    ]
    write_csv(path, list(_COLUMNS), sorted(rows, key=lambda row: row[0]))


def _column(values: list[object], kind: type) -> np.ndarray:
    return (
        np.array(values, kind) if kind in (int, float) else np.array([value or "" for value in values], str)
    )


def _cells(values: np.ndarray) -> list[object]:
    return [float(f"{value:.6g}") for value in values] if values.dtype.kind == "f" else values.tolist()
