"""The catalogue's report: what it says, and in which order."""

from collections.abc import Sequence

import numpy as np

from orbitlife._catalogue.record import NOTABLE_SHARE
from orbitlife._hindcast.scores import compare, score
from orbitlife._report import catalogue_plots
from orbitlife._report.catalogue_results import LOST_DAYS, CatalogueResults, Entry
from orbitlife._report.page import Column, Report, Section, Table, counted
from orbitlife._time import format_date

_RECORD = "forecasts.nc"
_FEW_OBJECTS = 50
_SCORE_COLUMNS = {
    "coverage_percent": Column("Inside the interval", unit="share"),
    "median_error_percent": Column("Median error, of the time left", unit="share"),
    "before_median_percent": Column("Down sooner than forecast", unit="share"),
}


def catalogue_report(catalogue: CatalogueResults) -> Report:
    sections = [
        Section(
            "reentries",
            "Coming re-entries",
            _coming(catalogue),
            _object_table(catalogue, catalogue.coming, page_rows=10),
            catalogue_plots.reentries(catalogue),
        ),
        changes_section(catalogue),
        Section(
            "objects",
            "All objects",
            "Search by id, name or date, and click a heading to sort. The chances of being down within 5 and "
            "25 years count from the last set. β is the network's where it agrees with the forecast's within "
            "a factor of two; otherwise it is the forecast's, and the note gives the other.",
            _object_table(catalogue, catalogue.entries, page_rows=25),
        ),
        *outcome_sections(catalogue),
        Section(
            "density", "Density correction", _scale(catalogue), plots=catalogue_plots.density_maps(catalogue)
        ),
        _spheres(catalogue),
    ]
    title = "What comes down, and when?"
    return Report(title, _answer(catalogue), _caveat(catalogue), catalogue.simulated, sections)


def _caveat(catalogue: CatalogueResults) -> str:
    caveat = (
        f"These are forecasts as of {catalogue.as_of_day}, with a median date and a 5–95\u00a0% interval. "
        "They start from each object's last element set, and assume no further manoeuvre."
    )
    if past := sum(entry.kind == "reconstruction" for entry in catalogue.entries):
        caveat += (
            f" For {counted(past, 'object')} likely down by then, the date is a reconstruction with "
            "observed weather: neither a forecast nor a sighting."
        )
    if recorded := sum(entry.kind == "record" for entry in catalogue.entries):
        caveat += (
            f" For {counted(recorded, 'object')} that the SATCAT lists as down, the date is the listed one."
        )
    return caveat


def _coming(catalogue: CatalogueResults) -> str:
    text = f"{counted(len(catalogue.coming), 'object')} with a median date in the year ahead."
    if powered := len(catalogue.tracked) - len(catalogue.coming):
        text += f" Not counted: {powered:,} more that would be, if they stopped manoeuvring."
    if lost := len(catalogue.due) - len(catalogue.tracked):
        text += f" Left out: {lost:,} whose last set is over {LOST_DAYS} days old."
    return text


def _answer(catalogue: CatalogueResults) -> str:
    with_beta = sum(np.isfinite(entry.beta_m2_kg) for entry in catalogue.entries)
    answer = (
        f"Expected down within a year of {catalogue.as_of_day}: {counted(len(catalogue.coming), 'object')}."
    )
    if catalogue.coming:
        first = catalogue.coming[0]
        answer += f" The first is {first.name or first.norad_id}, about {first.reentry[:10]}."
    objects = counted(len(catalogue.entries), "object")
    return f"{answer} The catalogue holds {objects}, {with_beta:,} with a\u00a0β."


def _object_table(catalogue: CatalogueResults, entries: Sequence[Entry], page_rows: int) -> Table:
    columns = [
        Column("NORAD id", 0),
        Column("Name"),
        Column("Status", choice=True),
        Column("β (m²/kg)", digits=3),
        Column("Age of last\u00a0set", unit="days"),
        Column("Time left", unit="days"),
        Column("Re-entry"),
        Column("5\u00a0%"),
        Column("95\u00a0%"),
        Column("Down in 5\u00a0yr", unit="share"),
        Column("Down in 25\u00a0yr", unit="share"),
        Column("Type", choice=True),
        Column("Altitude (km)", digits=3),
        Column("Scale of ln β (%)", 1),
        Column("Quality", 2),
        Column("Kind of date"),
        Column("As of"),
        Column("Note"),
    ]
    ages_days = np.maximum(-catalogue.days_until([entry.last_set for entry in entries]), 0)
    left_days = catalogue.days_until([entry.reentry for entry in entries])
    rows = [
        (
            entry.norad_id,
            entry.name,
            entry.status,
            entry.beta_m2_kg,
            age,
            left if left >= 0 and entry.kind != "record" else None,
            *(time[:10] for time in (entry.reentry, entry.reentry_p05, entry.reentry_p95)),
            entry.probability_5_years,
            entry.probability_25_years,
            entry.object_type,
            entry.altitude_km,
            100 * entry.beta_sd_m2_kg / (entry.beta_m2_kg or np.nan),
            entry.quality,
            entry.kind if entry.reentry else None,
            entry.as_of[:10],
            entry.note,
        )
        for entry, age, left in zip(entries, ages_days.tolist(), left_days.tolist(), strict=True)
    ]
    return Table(columns, rows, "catalogue.csv", page_rows)


def _scale(catalogue: CatalogueResults) -> str:
    calibration = catalogue.calibration
    if not len(calibration.objects):
        return "No object was seen to fall for long enough, so the density model is not corrected."
    fitted = (
        f"Fitted together with the β of {counted(len(calibration.objects), 'object')}, "
        f"from {format_date(calibration.correction.first_mjd)} to {format_date(calibration.end_mjd)}."
    )
    if np.isfinite(calibration.ln_scale):
        return f"{fitted} The spheres set its scale."
    scale = "climatology" if calibration.on_climatology else "density model"
    return f"{fitted} No sphere could set the scale, so the correction and every β are on the {scale}'s."


def _spheres(catalogue: CatalogueResults) -> Section:
    spheres = catalogue.calibration.spheres
    seen = spheres[spheres["verdict"] != "no_data"]
    used = int(np.sum(seen["verdict"] == "used"))
    text = f"Of {counted(len(spheres), 'listed sphere')}, the fit has data on {len(seen)} and uses {used}."
    if aside := seen["norad_id"][seen["verdict"] == "disagrees"].tolist():
        names = ", ".join(map(catalogue.sphere_name, aside))
        text += f" Set aside, as the listed β disagrees with the decay: {names}."
    columns = [Column("NORAD id", 0), Column("Name"), Column("Verdict"), Column("Listed β (m²/kg)", digits=3)]
    columns += [Column("Listed / from the decay", 2), Column("±1σ (%)", 1)]
    fields = seen[["norad_id", "verdict", "listed_beta_m2_kg", "ratio", "ratio_sd"]].tolist()
    rows = [
        (key, catalogue.sphere_name(key), verdict.replace("_", " "), listed_m2_kg, ratio, 100 * ratio_sd)
        for key, verdict, listed_m2_kg, ratio, ratio_sd in fields
    ]
    table = Table(columns, rows, "spheres.csv")
    return Section("spheres", "Sphere check", text, table, catalogue_plots.sphere_check(catalogue))


def changes_section(catalogue: CatalogueResults) -> Section:
    if (changes := catalogue.changes) is None:
        return Section(
            "changes", "What changed", "This is the folder's first run. Later ones are compared here."
        )
    notable = changes.rows[changes.rows.change != ""]
    few = len(changes.rows) <= _FEW_OBJECTS
    text = (
        f"Since the run with sets up to {format_date(changes.since_mjd)}, "
        f"{counted(len(notable), 'object is', 'objects are')} new, in another status, or moved by over "
        f"{100 * NOTABLE_SHARE:.0f}\u00a0% of the time left. "
        + ("The table shows every object." if few else "The table shows only these.")
    )
    columns = {
        "norad_id": Column("NORAD id", 0),
        "name": Column("Name"),
        "change": Column("Change", choice=True),
        "reentry": Column("Re-entry"),
        "old_reentry": Column("Was"),
        "shift_days": Column("Moved by", unit="days"),
        "status": Column("Status"),
        "old_status": Column("Status was"),
    }
    shown = changes.rows if few else notable
    rows = shown.sort_values("median_mjd", kind="stable").reset_index().to_dict("records")
    for row in rows:
        row["name"] = catalogue.names.get(row["norad_id"])
        row["reentry"], row["old_reentry"] = _date(row["median_mjd"]), _date(row["old_median_mjd"])
        row["change"] = row["change"] or "steady"
    table = Table.of_records(columns, rows, _RECORD, page_rows=_FEW_OBJECTS if few else 10)
    return Section("changes", "What changed", text, table)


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
