"""The catalogue's report: what it says, and in which order."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from orbitlife._report import catalogue_plots
from orbitlife._report.catalogue_results import CatalogueResults, Entry
from orbitlife._report.page import Column, Report, Section, Table, counted
from orbitlife._time import format_date


def catalogue_report(catalogue: CatalogueResults) -> Report:
    statuses = Counter(entry.status for entry in catalogue.entries)
    by_status = "; ".join(f"{status} {count:,}" for status, count in statuses.most_common())
    sections = [
        Section(
            "reentries",
            "Coming re-entries",
            _coming(catalogue),
            _object_table(catalogue.coming, page_rows=10),
            catalogue_plots.reentries(catalogue),
        ),
        Section(
            "objects",
            "All objects",
            f"By status: {by_status}. Search by id, name, status or date, and click a heading to sort.",
            _object_table(catalogue.entries, page_rows=25),
        ),
        Section(
            "density", "Density correction", _scale(catalogue), plots=catalogue_plots.density_maps(catalogue)
        ),
        _spheres(catalogue),
    ]
    title = "What comes down, and when?"
    return Report(title, _answer(catalogue), _caveat(catalogue), catalogue.simulated, sections)


def _caveat(catalogue: CatalogueResults) -> str:
    caveat = (
        f"These are forecasts as of {catalogue.as_of}, with a median date and a 5–95\u00a0% interval. "
        "They start from each object's last element set, and assume no further manoeuvre."
    )
    if past := sum(entry.kind == "reconstruction" for entry in catalogue.entries):
        caveat += (
            f" For {counted(past, 'object')} likely down by then, the date is a reconstruction with "
            "observed weather: neither a forecast nor a sighting."
        )
    return caveat


def _coming(catalogue: CatalogueResults) -> str:
    text = f"{counted(len(catalogue.coming), 'object')} with a median date in the year ahead."
    if powered := len(catalogue.due) - len(catalogue.coming):
        text += f" Not counted: {powered:,} more that would be, if they stopped manoeuvring."
    return text


def _answer(catalogue: CatalogueResults) -> str:
    with_beta = sum(np.isfinite(entry.beta_m2_kg) for entry in catalogue.entries)
    answer = f"Expected down within a year of {catalogue.as_of}: {counted(len(catalogue.coming), 'object')}."
    if catalogue.coming:
        first = catalogue.coming[0]
        answer += f" The first is {first.name or first.norad_id}, about {first.reentry}."
    objects = counted(len(catalogue.entries), "object")
    return f"{answer} The catalogue holds {objects}, {with_beta:,} with a\u00a0β."


def _object_table(entries: Sequence[Entry], page_rows: int) -> Table:
    columns = [
        Column("NORAD id", 0),
        Column("Name"),
        Column("Re-entry"),
        Column("5\u00a0%"),
        Column("95\u00a0%"),
        Column("Years\u00a0from last\u00a0set", digits=3),
        Column("Status"),
        Column("β (m²/kg)", digits=3),
        Column("±1σ (%)", 1),
        Column("Quality", 2),
        Column("Altitude (km)", digits=3),
        Column("Last set"),
        Column("Kind of date"),
        Column("Note"),
    ]
    rows = [
        (
            entry.norad_id,
            entry.name,
            entry.reentry,
            entry.reentry_p05,
            entry.reentry_p95,
            entry.lifetime_years,
            entry.status,
            entry.beta_m2_kg,
            100 * entry.beta_sd_m2_kg / (entry.beta_m2_kg or np.nan),
            entry.quality,
            entry.altitude_km,
            entry.epoch,
            entry.kind if entry.reentry else None,
            entry.note,
        )
        for entry in entries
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
    return (
        f"{fitted} No sphere could set the scale, so the correction and every β are on the density model's."
    )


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
    rows = [
        (
            norad_id,
            catalogue.sphere_name(norad_id),
            verdict.replace("_", " "),
            listed_m2_kg,
            ratio,
            100 * ratio_sd,
        )
        for norad_id, verdict, listed_m2_kg, ratio, ratio_sd in seen[
            ["norad_id", "verdict", "listed_beta_m2_kg", "ratio", "ratio_sd"]
        ].tolist()
    ]
    table = Table(columns, rows, "spheres.csv")
    return Section("spheres", "Sphere check", text, table, catalogue_plots.sphere_check(catalogue))
