"""The record of every forecast that the runs in a folder have made."""

from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from orbitlife._errors import InputError
from orbitlife._files.netcdf import read_netcdf, write_netcdf

_TIMES = ["made_mjd", "early_mjd", "median_mjd", "late_mjd"]


def read_record(path: str | Path) -> pd.DataFrame:
    """Return a row for each forecast, the oldest first. Unknown dates are NaN, and far ones infinite."""
    try:
        dataset = read_netcdf(Path(path))
    except InputError:
        raise InputError(
            "the record of forecasts is damaged; restore it, or move it away to start anew", path
        ) from None
    columns = {name: dataset[name].values for name in ["norad_id", *_TIMES]}
    status = pd.Categorical.from_codes(dataset.status.values, dataset.status.flag_meanings.split())
    return pd.DataFrame(columns | {"status": status})


def add_to_record(rows: pd.DataFrame, now_mjd: float, path: Path, simulated: bool) -> None:
    """Add a run's forecasts. They replace those of an earlier run with the same last set."""
    made = rows.assign(made_mjd=now_mjd)[[*_TIMES, "status"]].reset_index()
    earlier = read_record(path) if path.is_file() else made[:0]
    earlier = earlier[earlier.made_mjd != now_mjd]
    status = pd.api.types.union_categoricals(
        [pd.Categorical(part.status).rename_categories(str) for part in (earlier, made) if len(part)]
    )
    columns = {name: np.concatenate([earlier[name], made[name]]) for name in ["norad_id", *_TIMES]}
    order = np.argsort(columns["made_mjd"], kind="stable")
    flags = {
        "flag_values": np.arange(len(status.categories), dtype="i1"),
        "flag_meanings": " ".join(status.categories),
    }
    dataset = xr.Dataset({name: ("forecast", column[order]) for name, column in columns.items()})
    dataset["status"] = "forecast", status.codes[order].astype("i1"), flags
    write_netcdf(dataset, path, {"simulated": simulated}, compress=False)
