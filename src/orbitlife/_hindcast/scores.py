"""Forecasts against what happened, for hindcasts and for the catalogue's record alike.

Forecasts are a frame with a `Forecast` in each row, so that any group or resample of them can be scored.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pandas as pd

from orbitlife._constants import DAYS_PER_YEAR

HORIZONS_YEARS = (1, 2, 3, 5, 10)

# So that one object that never comes down does not make the mean infinite.
_MOST_COUNTED_ERROR = 1.0
# The probability that disposal rules ask for.
_PROMISE = 0.9
_RESAMPLES = 200


@dataclass(frozen=True, kw_only=True)
class Forecast:
    """Times are NaN where there is no answer, and infinite past the horizon. Lives count from `start_mjd`.

    `rank` is the forecast's probability of being down by the decay, or else by the end of the outcomes.
    A cohort has two samples, which overlap: objects `within_reach`, and objects `drawn` whatever their life.
    """

    kind: str
    method: str
    lead_days: float = np.nan
    as_of_mjd: float
    norad_id: int
    name: str = ""
    status: str
    start_mjd: float
    reentry_mjd: float = np.nan
    reentry_p05_mjd: float = np.nan
    reentry_p95_mjd: float = np.nan
    probability_1_years: float = np.nan
    probability_2_years: float = np.nan
    probability_3_years: float = np.nan
    probability_5_years: float = np.nan
    probability_10_years: float = np.nan
    rank: float = np.nan
    within_reach: bool = True
    drawn: bool = True


@dataclass(frozen=True)
class Outcomes:
    """Re-entries by id, each good to `tolerance_days`. Every other object was still up at `end_mjd`."""

    decays_mjd: Mapping[int, float]
    end_mjd: float = np.inf
    tolerance_days: float = 0.0


def forecast_frame(forecasts: Iterable[Forecast]) -> pd.DataFrame:
    types = {field.name: field.type for field in fields(Forecast)}
    return pd.DataFrame(map(vars, forecasts), columns=list(types)).astype(types)


def compare(forecasts: pd.DataFrame, outcomes: Outcomes) -> pd.DataFrame:
    """Return the cases: each forecast with its outcome, a `verdict`, and an `error` as a share of the life.

    An object that is still up counts with the life that it has had. No answer is an infinite error.
    """
    decay_mjd = forecasts.norad_id.map(outcomes.decays_mjd).astype(float).fillna(np.inf)
    last_up_mjd = decay_mjd.clip(upper=outcomes.end_mjd)
    down = np.isfinite(decay_mjd) & (decay_mjd <= outcomes.end_mjd)
    verdicts = {
        "no answer": forecasts.reentry_mjd.isna(),
        "later": last_up_mjd > forecasts.reentry_p95_mjd + outcomes.tolerance_days,
        "still up": ~down,
        "sooner": decay_mjd < forecasts.reentry_p05_mjd - outcomes.tolerance_days,
    }
    lived_days = last_up_mjd - forecasts.start_mjd
    return forecasts.assign(
        decay_mjd=decay_mjd,
        record_end_mjd=outcomes.end_mjd,
        down=down,
        lived_days=lived_days,
        verdict=np.select(list(verdicts.values()), list(verdicts), "inside"),
        error=((forecasts.reentry_mjd - last_up_mjd) / lived_days).fillna(np.inf),
    )


def score(forecasts: pd.DataFrame, outcomes: Outcomes) -> dict[str, Any]:
    """Return the scores of the dates. Every forecast counts, and only a re-entry can be covered."""
    return score_cases(compare(forecasts, outcomes))


def score_cases(cases: pd.DataFrame) -> dict[str, Any]:
    miss = cases.error.abs()
    width_days = cases.reentry_p95_mjd - cases.reentry_p05_mjd
    forecast_days = cases.reentry_mjd - cases.start_mjd
    return {
        "objects": len(cases),
        "unanswered": int((~np.isfinite(cases.reentry_mjd)).sum()),
        "median_error_percent": 100 * miss.median(),
        "mean_error_percent": 100 * miss.clip(upper=_MOST_COUNTED_ERROR).mean(),
        "bias_percent": 100 * cases.error.median(),
        "within_20_percent": 100 * (cases.down & (miss <= 0.2)).mean(),
        "coverage_percent": 100 * (cases.verdict == "inside").mean(),
        "width_percent": 100 * (width_days / cases.lived_days).fillna(np.inf).median(),
        "width_of_forecast_percent": 100 * (width_days / forecast_days).fillna(np.inf).median(),
        "still_up": int((~cases.down).sum()),
        "forecast_over_true": 1 + cases.error.median(),
        "after_p95_percent": 100 * (cases.verdict == "later").mean(),
        "before_p05_percent": 100 * (cases.verdict == "sooner").mean(),
        "before_median_percent": 100 * (cases.decay_mjd < cases.reentry_mjd).mean(),
    }


def down_within(cases: pd.DataFrame, years: int) -> pd.DataFrame:
    """Return the cases that the record can judge `years` on: the probability `stated`, and if it `fell`."""
    due_mjd = cases.start_mjd + years * DAYS_PER_YEAR
    judged = cases[["as_of_mjd"]].assign(
        stated=cases[f"probability_{years}_years"], fell=cases.decay_mjd <= due_mjd
    )
    return judged[due_mjd <= cases.record_end_mjd]


def score_chances(judged: pd.DataFrame) -> dict[str, Any]:
    """Return the scores of what `down_within` gives. No answer has the worst Brier score."""
    promised = judged.stated >= _PROMISE
    return {
        "objects": len(judged),
        "stated_percent": 100 * judged.stated.mean(),
        "down_percent": 100 * judged.fell.mean(),
        "brier": ((judged.stated - judged.fell) ** 2).fillna(1).mean(),
        "promised": int(promised.sum()),
        "promised_and_down_percent": 100 * judged.fell[promised].mean(),
    }


def with_errors(
    scorer: Callable[[pd.DataFrame], dict[str, Any]], cases: pd.DataFrame, block_days: float = DAYS_PER_YEAR
) -> dict[str, Any]:
    """Return the scores, and for each but the counts a standard error, named with `_se`.

    Forecasts of one time share one Sun, so whole blocks of as-of dates are resampled. One block gives NaN.
    """
    scores = scorer(cases)
    names = [name for name, value in scores.items() if not isinstance(value, int)]
    errors = pd.Series(np.nan, names)
    blocks = list(cases.groupby(cases.as_of_mjd // block_days).indices.values())
    if len(blocks) > 1:
        draws = np.random.default_rng(0).integers(len(blocks), size=(_RESAMPLES, len(blocks)))
        resampled = pd.DataFrame(
            scorer(cases.take(np.concatenate([blocks[each] for each in draw]))) for draw in draws
        )
        # Quantiles, since a few resamples may have an infinite median.
        low, high = (resampled[names].quantile(share, interpolation="nearest") for share in (0.16, 0.84))
        errors = (high - low) / 2
    return scores | errors.add_suffix("_se").to_dict()
