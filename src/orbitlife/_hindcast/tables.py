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
from orbitlife._hindcast.scores import (
    HORIZONS_YEARS,
    Outcomes,
    compare,
    down_within,
    forecast_frame,
    score_cases,
    score_chances,
    with_errors,
)
from orbitlife._time import format_date, format_time

Rows = list[dict[str, Any]]

# A life is scored if its forecast median is over a year, and within this share of the record that is left,
# so that one that is far too short still shows as such.
_SHARE_OF_RECORD = 0.6
# Re-entries are replayed from any day, and resampled by quarters.
_LEAD_BLOCK_DAYS = DAYS_PER_YEAR / 4


def lead_scores(forecasts: pd.DataFrame, outcomes: Outcomes, split_mjd: float | None = None) -> Rows:
    """Return a row for each kind, method and lead; with a split, also for the re-entries on either side."""
    groups = [forecasts.assign(reentries="all")]
    if split_mjd is not None:
        before, day = compare(forecasts, outcomes).decay_mjd < split_mjd, format_date(split_mjd)
        groups.append(forecasts.assign(reentries=np.where(before, f"before {day}", f"from {day}")))
    keys = ["kind", "method", "lead_days", "reentries"]
    return [
        dict(zip(keys, key, strict=True))
        | with_errors(score_cases, compare(group, outcomes), _LEAD_BLOCK_DAYS)
        for key, group in pd.concat(groups, ignore_index=True).groupby(keys)
    ]


def cohort_scores(forecasts: pd.DataFrame, outcomes: Outcomes, *, by_start: bool = False) -> Rows:
    """Return a row for each kind and method; if asked, also one for each start."""
    cases = compare(forecasts, outcomes).assign(scored=scored_lives(forecasts, outcomes))
    groups = [cases.assign(starts="all")]
    if by_start:
        groups.append(cases.assign(starts=cases.as_of_mjd.map(format_date)))
    keys, rows = ["kind", "method", "starts"], []
    for key, group in pd.concat(groups, ignore_index=True).groupby(keys):
        rows.append(
            dict(zip(keys, key, strict=True))
            | with_errors(_score_lives, group[group.scored])
            | with_errors(_score_promises, down_within(group[group.within_reach], PROMISED_YEARS))
            | {"unanswered": int(group.reentry_mjd.isna().sum())}
        )
    return rows


def _score_lives(cases: pd.DataFrame) -> dict[str, Any]:
    scores, years = score_cases(cases), (cases.reentry_mjd - cases.start_mjd) / DAYS_PER_YEAR
    # The true life of an object that is still up is not known.
    scores["width_percent"] = scores.pop("width_of_forecast_percent")
    return scores | {
        "after_median_percent": 100 * (cases.error < 0).mean(),
        "median_forecast_years": years.median(),
        "longest_forecast_years": years.max(),
    }


def _score_promises(judged: pd.DataFrame) -> dict[str, Any]:
    scores = score_chances(judged)
    return {f"brier_{PROMISED_YEARS}_years": scores["brier"]} | {
        name: scores[name] for name in ("promised", "promised_and_down_percent")
    }


def horizon_scores(forecasts: pd.DataFrame, outcomes: Outcomes) -> Rows:
    """Return a row for each method and horizon: the true forecasts of objects drawn whatever their life."""
    cases = compare(forecasts[forecasts.drawn & (forecasts.kind == "forecast")], outcomes)
    return [
        {"method": method, "years": years} | with_errors(score_chances, judged)
        for method, group in cases.groupby("method")
        for years in HORIZONS_YEARS
        if len(judged := down_within(group, years))
    ]


def scored_lives(forecasts: pd.DataFrame, outcomes: Outcomes) -> pd.Series:
    """Return whether each life of a cohort is scored. Our true forecast decides for all methods of a β.

    One that gave no answer is scored, as a miss.
    """
    days = forecasts.reentry_mjd - forecasts.start_mjd
    record_days = outcomes.end_mjd - forecasts.start_mjd
    source = forecasts.method.map(CHOSEN_BY)
    ranked = forecasts.assign(
        scored=forecasts.within_reach
        & (days.isna() | ((days > DAYS_PER_YEAR) & (days <= _SHARE_OF_RECORD * record_days))),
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
    cases = cases.reindex(columns=none.columns)
    samples = {name: cases[name].ne(0) for name in ("within_reach", "drawn")}
    return cases.assign(**samples), Outcomes(decays_mjd, end_mjd)
