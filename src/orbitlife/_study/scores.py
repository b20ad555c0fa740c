"""Errors summed into improvements over the baseline."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from orbitlife._arrays import Flags, Floats

ERROR_UNITS = {"in_orbit": "km", "reentry": "days"}
ALL_WAVES = 0


@dataclass(frozen=True)
class Score:
    """One run against its verification orbit. `error` is the run minus the truth, in `unit`.

    In orbit, `predicted` and `observed` are the loss of semi-major axis and `error` is in the final axis.
    For a re-entry they are the days from the start. `at_least` marks a run that was stopped before it
    came down, or came down before the window's end; its true error is larger.
    """

    group: str
    norad_id: int
    scenario: str
    wave: int
    beta_m2_kg: float
    predicted: float
    observed: float
    error: float
    unit: str
    at_least: bool


@dataclass(frozen=True)
class Summary:
    """A scenario's errors in one group and wave. The baseline's sum is over the same objects."""

    group: str
    scenario: str
    wave: int
    objects: int
    summed_error: float
    baseline_summed_error: float
    median_error: float
    unit: str
    improvement_percent: float
    outliers: int
    improvement_without_outliers_percent: float


def summarise(scores: Sequence[Score], kinds: Mapping[str, str], scenarios: Sequence[str]) -> list[Summary]:
    """A row for each group and scenario with `ALL_WAVES`, even if empty, then one for each of its waves."""
    cells: dict[tuple[str, str], dict[int, Score]] = defaultdict(dict)
    for score in scores:
        cells[score.group, score.scenario][score.norad_id] = score
    rows = []
    for group, kind in kinds.items():
        baseline = cells[group, "baseline"]
        for scenario in scenarios:
            scored = [score for score in cells[group, scenario].values() if score.norad_id in baseline]
            errors = np.array([[s.error, baseline[s.norad_id].error] for s in scored]).reshape(-1, 2)
            waves = np.array([score.wave for score in scored], int)
            outlying = beyond_three_sigma(errors[:, 0]) | beyond_three_sigma(errors[:, 1])
            for wave in [ALL_WAVES, *np.unique(waves).tolist()]:
                chosen = (waves == wave) | (wave == ALL_WAVES)
                sizes = np.abs(errors[chosen])
                sums = sizes.sum(axis=0) if len(sizes) else (np.nan, np.nan)
                rows.append(
                    Summary(
                        group,
                        scenario,
                        wave,
                        len(sizes),
                        float(sums[0]),
                        float(sums[1]),
                        float(np.median(sizes[:, 0])) if len(sizes) else np.nan,
                        ERROR_UNITS[kind],
                        _improvement_percent(sizes),
                        int((chosen & outlying).sum()),
                        _improvement_percent(np.abs(errors[chosen & ~outlying])),
                    )
                )
    return rows


def beyond_three_sigma(values: Floats) -> Flags:
    if len(values) < 3:
        return np.zeros(len(values), bool)
    return np.abs(values - values.mean()) > 3 * values.std(ddof=1)


def _improvement_percent(sizes: Floats) -> float:
    summed, baseline = sizes.sum(axis=0)
    return float(100 * (1 - summed / baseline)) if baseline > 0 else np.nan
