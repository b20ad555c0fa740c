"""A hindcast's tables of scores and of cases, and the file that keeps its cases."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._files.netcdf import read_netcdf
from orbitlife._hindcast.cohorts import CHOSEN_BY, PROMISED_YEARS
from orbitlife._hindcast.scores import Outcomes, compare, forecast_frame, score, score_horizon
from orbitlife._time import format_date, format_time

Rows = list[dict[str, Any]]

# A life is scored if its forecast median is over a year, and within this share of the record that is left,
# so that one that is far too short still shows as such.
_SHARE_OF_RECORD = 0.6


def lead_scores(forecasts: pd.DataFrame, outcomes: Outcomes, split_mjd: float | None = None) -> Rows:
    """Return a row for each kind, method and lead; with a split, also for the re-entries on either side."""
    groups = [forecasts.assign(reentries="all")]
    if split_mjd is not None:
        before, day = compare(forecasts, outcomes).decay_mjd < split_mjd, format_date(split_mjd)
        groups.append(forecasts.assign(reentries=np.where(before, f"before {day}", f"from {day}")))
    keys = ["kind", "method", "lead_days", "reentries"]
    return [
        dict(zip(keys, key, strict=True)) | score(group, outcomes)
        for key, group in pd.concat(groups, ignore_index=True).groupby(keys)
    ]


def cohort_scores(forecasts: pd.DataFrame, outcomes: Outcomes, *, by_start: bool = False) -> Rows:
    """Return a row for each kind and method; if asked, also one for each start."""
    forecasts = forecasts.assign(scored=scored_lives(forecasts, outcomes))
    groups = [forecasts.assign(starts="all")]
    if by_start:
        groups.append(forecasts.assign(starts=forecasts.as_of_mjd.map(format_date)))
    keys, rows = ["kind", "method", "starts"], []
    for key, group in pd.concat(groups, ignore_index=True).groupby(keys):
        lives = score(group[group.scored], outcomes)
        # The true life of an object that is still up is not known.
        lives["width_percent"] = lives.pop("width_of_forecast_percent")
        lives["unanswered"] = int(group.reentry_mjd.isna().sum())
        rows.append(
            dict(zip(keys, key, strict=True)) | lives | score_horizon(group, outcomes, PROMISED_YEARS)
        )
    return rows


def scored_lives(forecasts: pd.DataFrame, outcomes: Outcomes) -> pd.Series:
    """Return whether each life of a cohort is scored. Our true forecast decides for all methods of a β.

    One that gave no answer is scored, as a miss.
    """
    days = forecasts.reentry_mjd - forecasts.start_mjd
    record_days = outcomes.end_mjd - forecasts.start_mjd
    source = forecasts.method.map(CHOSEN_BY)
    ranked = forecasts.assign(
        scored=days.isna() | ((days > DAYS_PER_YEAR) & (days <= _SHARE_OF_RECORD * record_days)),
        source=source,
        borrowed=forecasts.method != source,
        reconstructed=forecasts.kind != "forecast",
    ).sort_values(["borrowed", "reconstructed"])
    return ranked.groupby(["source", "as_of_mjd", "norad_id"]).scored.transform("first").sort_index()


def case_rows(forecasts: pd.DataFrame, outcomes: Outcomes) -> Rows:
    cases = compare(forecasts, outcomes).drop(columns=["down", "lived_days"])
    cases = cases.assign(error_percent=100 * cases.pop("error")).replace([np.inf, -np.inf], np.nan)
    for name in cases.filter(like="_mjd"):
        cases[name] = cases[name].map(format_time, na_action="ignore")
    return cases.rename(columns=lambda name: name.removesuffix("_mjd")).to_dict("records")


def cases_dataset(forecasts: pd.DataFrame, outcomes: Outcomes) -> xr.Dataset:
    cases = compare(forecasts, outcomes)[[*forecasts, "decay_mjd", "record_end_mjd"]]
    return xr.Dataset({f"case_{name}": ("case", np.array(cases[name].tolist())) for name in cases})


def read_cases(paths: Iterable[str]) -> tuple[pd.DataFrame, Outcomes]:
    """Return what files of `cases_dataset` hold. A column that an earlier version did not write is NaN."""
    parts = [read_netcdf(Path(path)).to_dataframe() for path in paths]
    parts = [part.rename(columns=lambda name: name.removeprefix("case_")) for part in parts if len(part)]
    none = forecast_frame([])
    if not parts:
        return none, Outcomes({})
    cases = pd.concat(parts, ignore_index=True)
    decays_mjd = dict(zip(cases.norad_id, cases.decay_mjd, strict=True))
    end_mjd = cases.record_end_mjd.max() if "record_end_mjd" in cases else np.inf
    return cases.reindex(columns=none.columns), Outcomes(decays_mjd, end_mjd)
