"""How `orbitlife predict` shows its rows."""

from collections.abc import Mapping, Sequence
from typing import Any

from orbitlife._cli.output import Column, Format, note, print_record, print_rows
from orbitlife._constants import DAYS_PER_YEAR

_TABLE = [
    Column("norad_id", "id"),
    Column("name", "name"),
    Column("status", "status"),
    Column("altitude_km", "km", ".0f"),
    Column("beta_m2_kg", "β (m²/kg)", ".4g"),
    Column("reentry", "re-entry", ".10"),
    Column("reentry_p05", "5 %", ".10"),
    Column("reentry_p95", "95 %", ".10"),
    Column("lifetime_years", "years", ".2f"),
    Column("probability_5_years", "in 5 y", ".0%"),
    Column("probability_25_years", "in 25 y", ".0%"),
]
_SOURCES = {
    "history": "from its history",
    "catalogue": "from the catalogue",
    "bstar": "from B*",
    "given": "as given",
}
_MOST_NOTES = 30


def print_forecasts(rows: Sequence[Mapping[str, Any]], output_format: Format) -> None:
    if output_format is not Format.TABLE:
        print_rows(rows, [Column(key) for key in rows[0]], output_format)
    elif len(rows) == 1:
        lines = _described(rows[0])
        print_record(lines, [Column(key, key) for key in lines], output_format)
    else:
        print(f"{_kind(rows[0])}\n")
        print_rows(rows, _TABLE, output_format)
    noted = [row for row in rows if row["note"]]
    for row in noted[:_MOST_NOTES]:
        about = "" if row["norad_id"] is None else f"object {row['norad_id']}: "
        note(f"warning: {about}{row['note']}")
    if len(noted) > _MOST_NOTES:
        note(f"warning: {len(noted) - _MOST_NOTES:,} more objects have a note; JSON and CSV hold them all")


def _kind(row: Mapping[str, Any]) -> str:
    if row["kind"] == "reconstruction":
        return "reconstruction with observed weather, not a forecast"
    return "constant weather" if row["kind"] == "constant_weather" else f"forecast as of {row['as_of'][:10]}"


def _described(row: Mapping[str, Any]) -> dict[str, str]:
    name = " ".join(str(part) for part in (row["norad_id"], row["name"]) if part is not None)
    lines = {"object": name or "planned orbit", "status": row["status"], "kind": _kind(row)}
    if row["epoch"] is not None:
        lines["start"] = f"{row['epoch'][:10]} at {row['altitude_km']:.1f} km"
    if "area_m2" in row:
        lines["least area"] = f"{row['area_m2']:.4g} m²"
    if row["beta_m2_kg"] is None:
        return lines
    lines["β"] = f"{row['beta_m2_kg']:.4g} ± {row['beta_sd_m2_kg']:.2g} m²/kg, {_SOURCES[row['beta_source']]}"
    years = row["lifetime_years"]
    soon = years is not None and years < 0.05
    median, early, late = (
        "past the horizon"
        if moment is None
        else f"{moment[:10]} {moment[11:16]} UTC"
        if soon
        else moment[:10]
        for moment in (row["reentry"], row["reentry_p05"], row["reentry_p95"])
    )
    after = (
        ""
        if years is None
        else f", after {years * DAYS_PER_YEAR:.1f} days"
        if years < 1
        else f", after {years:.1f} years"
    )
    lines |= {"re-entry": median + after, "90 % interval": f"{early} to {late}"}
    for limit in (5, 25):
        if (share := row[f"probability_{limit}_years"]) is not None:
            lines[f"down in {limit} years"] = f"{100 * share:.0f} %"
    return lines
