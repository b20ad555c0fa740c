"""The catalogue page's sections on what changed, and on how earlier forecasts turned out."""

import numpy as np

from orbitlife._catalogue.review import NOTABLE_SHARE
from orbitlife._hindcast.scores import compare, score
from orbitlife._report.catalogue_results import CatalogueResults
from orbitlife._report.page import Column, Section, Table, counted
from orbitlife._time import format_date

_RECORD = "forecasts.nc"
_SCORE_COLUMNS = {
    "coverage_percent": Column("Inside the interval", unit="share"),
    "median_error_percent": Column("Median error, of the time left", unit="share"),
    "before_median_percent": Column("Down sooner than forecast", unit="share"),
}


def changes_section(catalogue: CatalogueResults) -> Section:
    if (changes := catalogue.changes) is None:
        return Section(
            "changes", "What changed", "This is the folder's first run. Later ones are compared here."
        )
    text = (
        f"Since the run with sets up to {format_date(changes.since_mjd)}, {counted(changes.remade, 'row')} "
        f"made anew and {len(catalogue.entries) - changes.remade:,} kept. "
        f"Listed are the {len(changes.rows):,} that are new, "
        f"have another status, or moved by over {100 * NOTABLE_SHARE:.0f}\u00a0% of the time left."
    )
    columns = [
        Column("NORAD id", 0),
        Column("Name"),
        Column("Change", choice=True),
        Column("Re-entry"),
        Column("Was"),
    ]
    columns += [Column("Moved by", unit="days"), Column("Status"), Column("Status was")]
    rows = [
        (
            row.Index,
            catalogue.names.get(row.Index),
            row.change,
            _date(row.median_mjd),
            _date(row.old_median_mjd),
            row.shift_days,
            row.status,
            row.old_status,
        )
        for row in changes.rows.sort_values("median_mjd", kind="stable").itertuples()
    ]
    return Section("changes", "What changed", text, Table(columns, rows, _RECORD, page_rows=10))


def outcome_sections(catalogue: CatalogueResults) -> list[Section]:
    title = "How forecasts turned out"
    due, outcomes = catalogue.due_forecasts, catalogue.outcomes
    if due is None or outcomes is None:
        text = "This needs a SATCAT's re-entry dates: give `--satcat` or `--download`."
        return [Section("outcomes", title, text)]
    if due.empty:
        return [Section("outcomes", title, "No forecast made in this folder is due yet.")]
    text = (
        "The forecasts made in this folder whose whole interval lies before the SATCAT's last re-entry, "
        "one for each object and lead time, without manoeuvring objects. An object that is not listed as "
        "down counts as a miss, and so does one that came down with no answer. The interval should hold "
        "90\u00a0%, but forecasts of the same weeks share one Sun and err together."
    )
    columns = [Column("Forecast ahead by"), Column("Forecasts", 0), *_SCORE_COLUMNS.values()]
    rows = []
    for lead, own in due.groupby("lead", observed=True):
        scores = score(own, outcomes)
        rows.append((lead, len(own), *(scores[name] / 100 for name in _SCORE_COLUMNS)))
    each_columns = [
        Column("NORAD id", 0),
        *map(Column, ("Name", "Made", "Forecast", "5\u00a0%", "95\u00a0%", "Came down")),
        Column("Error", unit="days"),
        Column("Verdict", choice=True),
    ]
    cases = compare(due, outcomes).sort_values("reentry_mjd", ascending=False, kind="stable")
    each_rows = [
        (
            row.norad_id,
            catalogue.names.get(row.norad_id),
            *map(_date, (row.start_mjd, row.reentry_mjd, row.reentry_p05_mjd, row.reentry_p95_mjd)),
            _date(row.decay_mjd),
            row.reentry_mjd - row.decay_mjd if row.down else None,
            row.verdict if row.down else "not listed",
        )
        for row in cases.itertuples()
    ]
    return [
        Section("outcomes", title, text, Table(columns, rows, _RECORD)),
        Section(
            "due",
            "Each due forecast",
            "A positive error is a forecast that was too late.",
            Table(each_columns, each_rows, _RECORD, page_rows=10),
        ),
    ]


def _date(mjd: float) -> str | None:
    return format_date(mjd) if np.isfinite(mjd) else None
