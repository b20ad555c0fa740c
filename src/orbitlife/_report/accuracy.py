"""The accuracy tables of the README, the docs and the assessment's page, all from one validation's scores.

`make accuracy` puts them in place.
"""

import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from orbitlife._files.atomic import replacing

Row = Mapping[str, Any]
Scores = Mapping[str, Sequence[Row]]

SCORES_PATH = Path("docs/accuracy.json")
PAGE_PATHS = (Path("README.md"), Path("docs/validation.md"))
RECORD_PATH = Path("resources/tested_record.csv")

_MARKED = re.compile(r"<!-- accuracy: (\w+) -->\n.*?<!-- end -->", re.S)
_SOURCES = {
    "own_history": "from the history",
    "mass_area": "from listed mass and area",
    "first_set": "small satellites from their first snapshot",
}
_METHODS = {
    ("own_history", "forecast"): "From the history",
    ("msafe_history", "forecast"): "… practice",
    ("own_history", "reconstruction"): "… reconstruction",
    ("mass_area", "forecast"): "From mass and area",
    ("msafe_mass_area", "forecast"): "… practice",
    ("mass_area", "reconstruction"): "… reconstruction",
    ("first_set", "forecast"): "Small satellites",
}
# A column's heading, and the field and decimals of its figure.
_README = {
    "Cases": ("objects", 0),
    "Median error (%)": ("median_error_percent", 0),
    "90 % interval holds (%)": ("coverage_percent", 0),
    "Ended after the median (%)": ("after_median_percent", 0),
    "Years forecast: median": ("median_forecast_years", 1),
    "Longest": ("longest_forecast_years", 1),
}
_PROMISES = {"Given 90 %": ("promised", 0), "Of those, down (%)": ("promised_and_down_percent", 0)}
_YEARS = {
    "Lives": ("objects", 0),
    "Forecast / true life": ("forecast_over_true", 2),
    "Median error (%)": ("median_error_percent", 0),
    "After the 95 % date (%)": ("after_p95_percent", 0),
    "Before the 5 % date (%)": ("before_p05_percent", 0),
    "Width (%)": ("width_percent", 0),
    "Brier score": ("brier_5_years", 3),
} | _PROMISES
_HORIZONS = {
    "Years": ("years", 0),
    "Objects": ("objects", 0),
    "Mean stated chance (%)": ("stated_percent", 0),
    "Down (%)": ("down_percent", 0),
    "Brier score": ("brier", 3),
    "That of practice": ("practice_brier", 3),
} | _PROMISES
_LEADS = {
    "Objects": ("objects", 0),
    "Median error": ("median_error_percent", 1),
    "Mean error": ("mean_error_percent", 1),
    "Bias": ("bias_percent", 1),
    "Within 20 %": ("within_20_percent", 0),
    "90 % interval holds": ("coverage_percent", 0),
    "Its width": ("width_percent", 0),
}
_BETAS = {
    "Number": ("objects", 0),
    "Fitted β over 2.2 · area / mass": ("fitted_over_listed", 2),
    "Spread of its logarithm": ("ln_spread", 2),
}


def write_accuracy(tables: Scores, scores_path: Path, tables_path: Path) -> None:
    """Write the pooled scores as JSON, and their tables as Markdown. `tables` go by their CSV's name."""
    scores = {
        name: [_rounded(row) for row in tables[name] if row.get("starts", "all") == "all"]
        for name in ("years", "years_after_split", "horizons", "leads", "given_beta")
    }
    parts = (f'"{name}": [\n' + ",\n".join(map(json.dumps, rows)) + "\n]" for name, rows in scores.items())
    for path, text in (
        (scores_path, "{" + ",\n".join(parts) + "}"),
        (tables_path, "\n\n".join(_marked_tables(scores).values())),
    ):
        with replacing(path) as scratch:
            scratch.write_text(text + "\n", "utf-8")


def _rounded(row: Row) -> Row:
    """Return the row without the figures that JSON cannot hold."""
    return {
        key: round(value, 4) if isinstance(value, float) else value
        for key, value in row.items()
        if not isinstance(value, float) or math.isfinite(value)
    }


def _marked_tables(scores: Scores) -> dict[str, str]:
    leads = [(f"{row['lead_days']:g}", row) for row in scores["leads"] if row["kind"] == "forecast"]
    headline = [(f"{days} days ahead, from the history", row) for days, row in leads]
    for method, source in _SOURCES.items():
        headline += [(f"Years ahead, {source}", row) for row in _of(scores["years"], method)]
        headline += [("… blind", row) for row in _of(scores["years_after_split"], method)]
    practice = {(row["method"], row["years"]): row.get("brier") for row in scores["horizons"]}
    rivals = {"own_history": "msafe_history", "mass_area": "msafe_mass_area"}
    horizons = [
        (
            _METHODS[method, "forecast"],
            {**row, "practice_brier": practice.get((rivals.get(method), row["years"]))},
        )
        for method in _SOURCES
        for row in _of(scores["horizons"], method)
    ]
    tables = {
        "headline": _table("True forecasts of real objects", _README, headline),
        "horizons": _table("Forecast", _HORIZONS, horizons),
        "leads": _table("Days ahead", _LEADS, leads),
        "given_beta": _table("Bodies", _BETAS, [(row["bodies"], row) for row in scores["given_beta"]]),
    }
    for name in ("years", "years_after_split"):
        rows = [(label, row) for key, label in _METHODS.items() for row in _of(scores[name], *key)]
        tables[name] = _table("Forecast", _YEARS, rows)
    return {name: f"<!-- accuracy: {name} -->\n\n{table}\n\n<!-- end -->" for name, table in tables.items()}


def _of(rows: Iterable[Row], method: str, kind: str = "forecast") -> list[Row]:
    return [row for row in rows if (row["method"], row.get("kind", kind)) == (method, kind)]


def _table(title: str, columns: Mapping[str, tuple[str, int]], rows: Iterable[tuple[str, Row]]) -> str:
    lines = [[title, *columns], ["---", *["--:"] * len(columns)]]
    lines += [[label, *(_figure(row, *column) for column in columns.values())] for label, row in rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def _figure(row: Row, key: str, decimals: int) -> str:
    if row.get(key) is None:
        return ""
    # The length of a forecast describes the sample, and is no score.
    error = None if key.endswith("forecast_years") else row.get(f"{key}_se")
    return f"{row[key]:,.{decimals}f}".replace("-", "−") + (
        "" if error is None else f" ± {error:.{decimals}f}"
    )


def _record_lines(scores: Scores) -> list[str]:
    tests = [
        (f"Years ahead, {source}{note}", row)
        for method, source in _SOURCES.items()
        for name, note in (
            ("years", " (the air's correction saw those years)"),
            ("years_after_split", " (later starts, with a correction that did not)"),
        )
        for row in _of(scores[name], method)
    ]
    tests += [
        (f"{row['lead_days']:g} days ahead, from the history", row)
        for row in _of(scores["leads"], "own_history")
    ]
    keys = ("median_error_percent", "coverage_percent", "promised_and_down_percent")
    return [
        ",".join(
            [
                "low",
                f'"{label}"',
                str(row["objects"]),
                *(f"{row[key]:.0f}" if key in row else "" for key in keys),
            ]
        )
        for label, row in tests
    ]


def published(root: Path) -> dict[Path, str]:
    """Return what each file of a checkout should hold, given its scores. Other orbits' records are kept."""
    scores = json.loads((root / SCORES_PATH).read_text("utf-8"))
    tables = _marked_tables(scores)
    texts = {
        root / path: _MARKED.sub(lambda found: tables[found[1]], (root / path).read_text("utf-8"))
        for path in PAGE_PATHS
    }
    header, *lines = (root / RECORD_PATH).read_text("utf-8").splitlines()
    kept = [line for line in lines if not line.startswith("low,")]
    return texts | {root / RECORD_PATH: "\n".join([header, *_record_lines(scores), *kept, ""])}


if __name__ == "__main__":
    for target, content in published(Path()).items():
        target.write_text(content, "utf-8")
