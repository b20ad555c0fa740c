"""What a set of replayed re-entries says about a method."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from orbitlife._hindcast.replay import Case
from orbitlife._time import format_date, format_time

# So that one object that never comes down does not make the mean infinite.
_MOST_COUNTED_ERROR = 1.0


def score(cases: Sequence[Case], split_mjd: float | None = None) -> list[dict[str, object]]:
    """A row for each kind, method and lead; with a split, also for the re-entries on either side."""
    groups: dict[tuple[str, str, float, str], list[Case]] = defaultdict(list)
    for case in cases:
        groups[case.kind, case.method, case.lead_days, "all"].append(case)
        if split_mjd is not None:
            side = "before" if case.decay_mjd < split_mjd else "from"
            groups[case.kind, case.method, case.lead_days, f"{side} {format_date(split_mjd)}"].append(case)
    keys = ("kind", "method", "lead_days", "reentries")
    return [dict(zip(keys, key, strict=True)) | _figures(group) for key, group in sorted(groups.items())]


def case_row(case: Case) -> dict[str, object]:
    row = {
        key.removesuffix("_mjd"): (format_time(value) if np.isfinite(value) else None)
        if key.endswith("_mjd")
        else value
        for key, value in asdict(case).items()
    }
    return row | {"error_percent": 100 * case.error if np.isfinite(case.error) else None}


def _figures(cases: Sequence[Case]) -> dict[str, object]:
    errors = np.array([case.error for case in cases])
    covered = [case.reentry_p05_mjd <= case.decay_mjd <= case.reentry_p95_mjd for case in cases]
    widths = [
        (case.reentry_p95_mjd - case.reentry_p05_mjd) / (case.decay_mjd - case.start_mjd)
        if np.isfinite(case.reentry_p95_mjd)
        else np.inf
        for case in cases
    ]
    return {
        "objects": len(cases),
        "unanswered": int(np.sum(np.isinf(errors))),
        "median_error_percent": 100 * np.median(np.abs(errors)),
        "mean_error_percent": 100 * np.mean(np.minimum(np.abs(errors), _MOST_COUNTED_ERROR)),
        "bias_percent": 100 * np.median(errors),
        "within_20_percent": 100 * np.mean(np.abs(errors) <= 0.2),
        "coverage_percent": 100 * np.mean(covered),
        "width_percent": 100 * np.median(widths),
    }
