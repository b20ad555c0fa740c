"""Errors summed into improvements over the baseline, and the thesis's three regressions."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from orbitlife._arrays import Flags, Floats
from orbitlife._study.waves import Link, links_by_child

ERROR_UNITS = {"in_orbit": "km", "reentry": "days"}
ALL_WAVES = 0

# Each regression's x and y, with {unit} for the unit of the group's errors.
AXES = {
    "match_distance": ("mean altitude gap to the parents (km)", "absolute error ({unit})"),
    "error_heritage": ("parents' mean absolute error ({unit})", "child's absolute error ({unit})"),
    "beta_response": ("estimated minus baseline β (m²/kg)", "estimated minus baseline run ({unit})"),
}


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


@dataclass(frozen=True)
class Point:
    """An outlier lies beyond 3σ in y, and takes no part in the line."""

    group: str
    regression: str
    norad_id: int
    x: float
    y: float
    outlier: bool


@dataclass(frozen=True)
class Line:
    group: str
    regression: str
    x_label: str
    y_label: str
    points: int
    slope: float
    slope_standard_error: float
    intercept: float
    correlation: float


def regressions(scores: Sequence[Score], links: Sequence[Link]) -> tuple[list[Line], list[Point]]:
    samples: dict[tuple[str, str], list[tuple[int, float, float]]] = defaultdict(list)
    for score, regression, x, y in _samples(scores, links):
        samples[score.group, regression].append((score.norad_id, x, y))
    units = {score.group: score.unit for score in scores}
    lines, points = [], []
    for group, unit in units.items():
        for regression, axes in AXES.items():
            rows = samples[group, regression]
            outlying = beyond_three_sigma(np.array([y for _, _, y in rows]))
            points += [
                Point(group, regression, *row, bool(out)) for row, out in zip(rows, outlying, strict=True)
            ]
            xy = np.array([row[1:] for row in rows]).reshape(-1, 2)[~outlying]
            x_label, y_label = (axis.format(unit=unit) for axis in axes)
            lines.append(Line(group, regression, x_label, y_label, len(xy), *_least_squares(xy)))
    return lines, points


def _samples(scores: Sequence[Score], links: Sequence[Link]) -> Iterator[tuple[Score, str, float, float]]:
    found = {(score.group, score.norad_id, score.scenario): score for score in scores}
    links_of = links_by_child(links)
    for (group, norad_id, scenario), score in found.items():
        if scenario != "estimated":
            continue
        own = links_of[group, norad_id]
        gap_km = float(np.mean([link.altitude_gap_km for link in own]))
        yield score, "match_distance", gap_km, abs(score.error)
        parents = [found[key] for link in own if (key := (group, link.parent_id, scenario)) in found]
        if parents:
            yield score, "error_heritage", float(np.mean([abs(p.error) for p in parents])), abs(score.error)
        if baseline := found.get((group, norad_id, "baseline")):
            yield score, "beta_response", score.beta_m2_kg - baseline.beta_m2_kg, score.error - baseline.error


def _least_squares(xy: np.ndarray) -> tuple[float, float, float, float]:
    if len(xy) < 3 or not np.ptp(xy, axis=0).all():
        return np.nan, np.nan, np.nan, np.nan
    (slope, intercept), covariance = np.polyfit(xy[:, 0], xy[:, 1], 1, cov=True)
    return float(slope), float(np.sqrt(covariance[0, 0])), float(intercept), float(np.corrcoef(xy.T)[0, 1])
