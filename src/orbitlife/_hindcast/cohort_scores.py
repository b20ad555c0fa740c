"""What replayed cohorts say about a method, with the objects that are still up counted as such."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._hindcast.cohorts import CHOSEN_BY, PROMISED_YEARS, CohortCase
from orbitlife._time import format_date, format_time

# A life is scored if its forecast median is over a year, and within this share of the record that is left,
# so that one that is far too short still shows as such.
_SHARE_OF_RECORD = 0.6
_PROMISE = 0.9
_LIFE_FIGURES = (
    "objects",
    "still_up",
    "forecast_over_true",
    "median_error_percent",
    "after_p95_percent",
    "before_p05_percent",
    "coverage_percent",
    "width_percent",
)


def score_cohorts(cases: Sequence[CohortCase], by_start: bool = False) -> list[dict[str, object]]:
    """Return a row for each kind and method; if asked, also one for each start."""
    scored = scored_cases(cases)
    groups: dict[tuple[str, str, str], list[CohortCase]] = defaultdict(list)
    for case in cases:
        for starts in ("all", format_date(case.as_of_mjd))[: 1 + by_start]:
            groups[case.kind, case.method, starts].append(case)
    return [
        dict(zip(("kind", "method", "starts"), key, strict=True))
        | _life_figures([case for case in group if id(case) in scored])
        | _promise_figures(group)
        for key, group in sorted(groups.items())
    ]


def scored_cases(cases: Sequence[CohortCase]) -> set[int]:
    """Return the `id` of each case whose life is scored. One forecast decides for all methods of a β."""
    deciding: dict[tuple[str, float, int], CohortCase] = {}
    for case in sorted(
        cases, key=lambda case: (case.method != CHOSEN_BY[case.method], case.kind != "forecast")
    ):
        deciding.setdefault((CHOSEN_BY[case.method], case.as_of_mjd, case.norad_id), case)
    return {
        id(case)
        for case in cases
        if _scorable(deciding[CHOSEN_BY[case.method], case.as_of_mjd, case.norad_id])
    }


def promises(cases: Sequence[CohortCase]) -> tuple[Floats, Floats]:
    """Return the probabilities of being down in five years that the record can judge, and the outcomes."""
    days = PROMISED_YEARS * DAYS_PER_YEAR
    judged = [
        (case.probability_5_years, case.decay_mjd <= case.start_mjd + days)
        for case in cases
        if case.start_mjd + days <= case.record_end_mjd and np.isfinite(case.probability_5_years)
    ]
    said, down = np.array(judged, float).reshape(-1, 2).T
    return said, down


def cohort_case_row(case: CohortCase) -> dict[str, object]:
    return {
        key.removesuffix("_mjd"): (format_time(value) if np.isfinite(value) else None)
        if key.endswith("_mjd")
        else value
        for key, value in asdict(case).items()
    }


def _scorable(case: CohortCase) -> bool:
    days = case.reentry_mjd - case.start_mjd
    return DAYS_PER_YEAR < days <= _SHARE_OF_RECORD * (case.record_end_mjd - case.start_mjd)


def _life_figures(cases: Sequence[CohortCase]) -> dict[str, object]:
    """Return the scores. One still up counts with the life that it has had, and no answer as a miss."""
    if not cases:
        return dict.fromkeys(_LIFE_FIGURES) | {"objects": 0}
    times = [
        (case.decay_mjd, case.record_end_mjd, case.reentry_p05_mjd, case.reentry_mjd, case.reentry_p95_mjd)
        for case in cases
    ]
    decay, end, early, median, late = np.array(times).T - [case.start_mjd for case in cases]
    lived, answered = np.minimum(decay, end), ~np.isnan(median)
    ratio = np.where(answered, median / lived, np.inf)
    after, before = lived > late, decay < early
    with np.errstate(invalid="ignore"):
        width = np.where(np.isfinite(late), (late - early) / median, np.inf)
    percents = [
        np.median(np.abs(ratio - 1)),
        after.mean(),
        before.mean(),
        np.mean(answered & ~after & ~before),
        np.median(width),
    ]
    figures = [len(cases), int(np.sum(decay > end)), np.median(ratio), *(100 * each for each in percents)]
    return dict(zip(_LIFE_FIGURES, figures, strict=True))


def _promise_figures(cases: Sequence[CohortCase]) -> dict[str, object]:
    said, down = promises(cases)
    promised = said >= _PROMISE
    return {
        "unanswered": sum(bool(np.isnan(case.reentry_mjd)) for case in cases),
        "brier_5_years": np.mean((said - down) ** 2) if len(said) else None,
        "promised": int(promised.sum()),
        "promised_and_down_percent": 100 * down[promised].mean() if promised.any() else None,
    }
