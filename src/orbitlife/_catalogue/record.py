"""The record of a folder's forecasts: what changed since the last run, and how they turned out."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from orbitlife._errors import InputError
from orbitlife._files.netcdf import read_netcdf, write_netcdf
from orbitlife._hindcast.scores import Outcomes

_TIMES = ["made_mjd", "early_mjd", "median_mjd", "late_mjd"]
# A smaller move is within the ensemble's own noise.
NOTABLE_SHARE = 0.15
_LEAD_DAYS = {
    "up to a week": 7,
    "a week to a month": 30,
    "1 to 3 months": 91,
    "3 to 12 months": 365,
    "over a year": np.inf,
}
# Their dates hold only if the engine stops, or are past already.
_UNSCORED = ("manoeuvring", "likely_down", "reentered")
_AS_FORECAST = {
    "made_mjd": "start_mjd",
    "early_mjd": "reentry_p05_mjd",
    "median_mjd": "reentry_mjd",
    "late_mjd": "reentry_p95_mjd",
}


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


@dataclass(frozen=True)
class Changes:
    """`rows` has the notable ones, by id: the `change`, and what was before."""

    since_mjd: float
    rows: pd.DataFrame


def changes(record: pd.DataFrame, now_mjd: float) -> Changes | None:
    """Return what the run of `now_mjd` changed, or None if it is the first."""
    earlier = record[record.made_mjd < now_mjd].drop_duplicates("norad_id", keep="last").set_index("norad_id")
    if earlier.empty:
        return None
    new = record[record.made_mjd == now_mjd].set_index("norad_id")
    old = earlier.reindex(new.index)
    rows = pd.DataFrame(
        {
            "old_status": old.status.astype(object).fillna(""),
            "status": new.status.astype(object),
            "old_median_mjd": old.median_mjd,
            "median_mjd": new.median_mjd,
        }
    )
    shift_days = (new.median_mjd - old.median_mjd).where(np.isfinite(new.median_mjd + old.median_mjd))
    moved = abs(shift_days) > np.maximum(NOTABLE_SHARE * abs(old.median_mjd - now_mjd), 1)
    findings = {
        "new object": old.made_mjd.isna(),
        "came down": (rows.status == "reentered") & (rows.old_status != "reentered"),
        "new status": rows.status != rows.old_status,
        "earlier": moved & (shift_days < 0),
        "later": moved,
    }
    rows = rows.assign(change=np.select(list(findings.values()), list(findings), ""), shift_days=shift_days)
    return Changes(earlier.made_mjd.max(), rows[rows.change != ""])


def due_forecasts(record: pd.DataFrame, outcomes: Outcomes, now_mjd: float) -> pd.DataFrame:
    """Return each object's first forecast in each band of `lead` time, among those that are due.

    One is due when its whole interval lies before the outcomes' end. Choosing by that, and not by what came
    down, keeps the objects that outlived their forecast. One with no answer is due once its object is down.
    """
    rows = record[(record.made_mjd <= now_mjd) & ~record.status.isin(_UNSCORED)]
    decay_mjd = rows.norad_id.map(outcomes.decays_mjd).astype(float)
    lead_days = rows.median_mjd.fillna(decay_mjd) - rows.made_mjd
    due = (rows.late_mjd.fillna(decay_mjd) <= outcomes.end_mjd) & (lead_days > 0)
    rows = rows.assign(lead=pd.cut(lead_days, [0, *_LEAD_DAYS.values()], labels=list(_LEAD_DAYS)))
    rows = rows[due & ~(decay_mjd <= rows.made_mjd)]
    return rows.drop_duplicates(["norad_id", "lead"]).rename(columns=_AS_FORECAST)
