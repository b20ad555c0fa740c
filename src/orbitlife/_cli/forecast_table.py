"""How `orbitlife predict` shows its rows."""

from collections.abc import Mapping, Sequence
from typing import Any

from orbitlife._cli.output import Column, Format, note, print_record, print_rows
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._forecast.inputs.crossings import crossing_field, crossing_height, crossings_in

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
_IF_KNOWN = [
    Column("probability_by_deadline", "in the limit", ".0%"),
    Column("reentry_at_required_probability", "as sure as asked", ".10"),
    Column("altitude_today_km", "km today", ".0f"),
]
_SOURCES = {
    "history": "from its history",
    "catalogue": "from the catalogue",
    "bstar": "from B*",
    "given": "as given",
    "siblings": "from its siblings",
    "sunlight": "from the push of sunlight on its perigee",
    "typical": "a typical value, since the sets show no drag",
    "opm": "from the OPM",
}
_MOST_NOTES = 30


def print_forecasts(
    rows: Sequence[Mapping[str, Any]], output_format: Format, solved_area: bool = False
) -> None:
    if output_format is not Format.TABLE:
        print_rows(rows, [Column(key) for key in rows[0]], output_format)
    elif len(rows) == 1:
        lines = _described(rows[0], solved_area) | _change_lines(rows[0]) | assumed_lines(rows[0])
        print_record(lines, [Column(key, key) for key in lines], output_format)
    else:
        print(f"{_kind(rows[0])}\n")
        print_rows(rows, _TABLE + [each for each in _IF_KNOWN if _any(rows, each.key)], output_format)
        if changes := _change_columns(rows[0]):
            print()
            print_rows(map(_with_crossing_words, rows), _TABLE[:2] + changes, output_format)
        lines = _given(rows[0]) | assumed_lines(rows[0])
        print()
        print_record(lines, [Column(key, key) for key in lines], output_format)
    noted = [row for row in rows if row["note"]]
    for row in noted[:_MOST_NOTES]:
        about = "" if row["norad_id"] is None else f"object {row['norad_id']}: "
        note(f"warning: {about}{row['note']}")
    if len(noted) > _MOST_NOTES:
        note(f"warning: {len(noted) - _MOST_NOTES:,} more objects have a note; JSON and CSV hold them all")


def assumed_lines(row: Mapping[str, Any]) -> dict[str, str]:
    """Return a row's assumptions about the air and the ensemble, as headed lines."""
    record = f"recorded to {row['space_weather_end'][:10]}"
    record += f" ({row['space_weather_sources']})" if row["space_weather_sources"] else ""
    constant = row["weather"] == "constant"
    correction = {"none": "no density correction", "climatology": "corrected by the climatology"}
    return {
        "Sun": f"F10.7 {row['f107_sfu']:g}, Ap {row['ap']:g}" if constant else f"{record}, then an ensemble",
        **({"outlook": f"{row['outlook']} pulls the ensemble"} if row["outlook"] else {}),
        "air": f"{row['density_model']}, {correction[row['density_correction']]}"
        + (f", calibrated by {row['calibration']}" if row["calibration"] else ""),
        "run": f"{row['members']:,} members to {row['end_altitude_km']:g} km or {row['horizon_years']:g} "
        f"years, seed {row['seed']}, orbitlife {row['version']}",
    }


def _change_columns(row: Mapping[str, Any]) -> list[Column]:
    columns = []
    for km in crossings_in(row):
        headings = {"": f"below {km:g} km", "_p05": "5 %", "_p95": "95 %"}
        columns += [Column(crossing_field(km) + ending, text, ".10") for ending, text in headings.items()]
    if "shift_days" in row:
        columns += [
            Column("previous_reentry", "re-entry was", ".10"),
            Column("shift_days", "shift (days)", "+z.1f"),
        ]
    return columns


def _starts_below(row: Mapping[str, Any], height_km: float) -> bool:
    return row["epoch"] is not None and row[crossing_height(row["eccentricity"])] < height_km


def _with_crossing_words(row: Mapping[str, Any]) -> dict[str, Any]:
    return {**row, **{crossing_field(km): "already" for km in crossings_in(row) if _starts_below(row, km)}}


def _change_lines(row: Mapping[str, Any]) -> dict[str, str]:
    lines = {}
    for km in crossings_in(row):
        moments = (row[crossing_field(km) + ending] for ending in ("", "_p05", "_p95"))
        median, early, late = (moment[:10] if moment else "past the horizon" for moment in moments)
        if _starts_below(row, km):
            lines[f"below {km:g} km"] = "already"
        elif row["beta_m2_kg"] is not None:
            lines[f"below {km:g} km"] = (
                median if early == "past the horizon" else f"{median} ({early} to {late})"
            )
    if row.get("previous_reentry"):
        shift = "" if row["shift_days"] is None else f", a shift of {row['shift_days']:+z.1f} days"
        lines["re-entry was"] = row["previous_reentry"][:10] + shift
    return lines


def _duration(years: float) -> str:
    days = years * DAYS_PER_YEAR
    return f"{24 * days:.1f} hours" if days < 2 else f"{days:.1f} days" if years < 1 else f"{years:.1f} years"


def _any(rows: Sequence[Mapping[str, Any]], key: str) -> bool:
    return any(row[key] is not None for row in rows)


def _given(row: Mapping[str, Any]) -> dict[str, str]:
    lines = {}
    if row["mass_kg"] is not None:
        parts = [f"{row['shape']}, {row['attitude']}"] if row["shape"] else []
        parts += [f"{row[f'{part}_m2']:g} m² of {part}" for part in ("panels", "sail") if row[f"{part}_m2"]]
        parts.append(f"{row['mass_kg']:.4g} kg, {row['area_m2']:.4g} m², C_D {row['cd']:g}")
        lines["spacecraft"] = ", ".join(parts)
    if row["end_of_mission"] is not None:
        lines["end of mission"] = f"{row['end_of_mission'][:10]}, from which the limits count"
    if row["limit_years"] is not None:
        lines["limit"] = f"{row['limit_years']:g} years, {100 * row['required_probability']:g} % sure"
    return lines


def _kind(row: Mapping[str, Any]) -> str:
    if row["kind"] == "reconstruction":
        return "reconstruction with observed weather, not a forecast"
    return "constant weather" if row["kind"] == "constant_weather" else f"forecast as of {row['as_of'][:10]}"


def _height(row: Mapping[str, Any], when: str, digits: int) -> str:
    """An eccentric orbit's mean altitude would mislead, so its perigee and apogee are given."""
    if crossing_height(row["eccentricity"]) == "altitude_km":
        return f"{row[f'altitude{when}_km']:.{digits}f} km"
    return f"{row[f'perigee{when}_km']:,.0f} × {row[f'apogee{when}_km']:,.0f} km"


def _described(row: Mapping[str, Any], solved_area: bool) -> dict[str, str]:
    name = " ".join(str(part) for part in (row["norad_id"], row["name"]) if part is not None)
    lines = {
        "object": name or ("planned orbit" if row["node_source"] != "elements" else "unnamed"),
        "status": row["status"],
        "kind": _kind(row),
    }
    if row["epoch"] is not None:
        lines["start"] = f"{row['epoch'][:10]} at {_height(row, '', 1)}"
        lines["start"] += "" if row["age_days"] is None else f", {row['age_days']:,.0f} days old"
        lines["orbit"] = f"{row['perigee_km']:.0f} × {row['apogee_km']:.0f} km, {row['inclination_deg']:.2f}°"
        if row["eccentricity"] > 0:
            lines["orbit"] += f", argument of perigee {row['arg_perigee_deg']:.0f}°"
        lines["node"] = f"RAAN {row['raan_deg']:.1f}°, local time {row['ltan']}"
        if row["node_source"] == "default":
            lines["node"] += " (assumed; set it with --ltan or --raan)"
    if row["altitude_today_km"] is not None:
        lines["today"] = f"about {_height(row, '_today', 0)}, by this forecast"
    lines |= _given(row)
    if solved_area:
        lines["least area"] = f"{row['area_m2']:.4g} m²"
    if row["beta_m2_kg"] is None:
        return lines
    source = _SOURCES.get(row["beta_source"], f"from {row['beta_source']}")
    scale_percent = 100 * row["beta_sd_m2_kg"] / row["beta_m2_kg"]
    lines["β"] = (
        f"{row['beta_m2_kg']:.4g} m²/kg, {source}, with a spread of {scale_percent:.0f} % (Student's scale)"
    )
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
    after = "" if years is None else f", after {_duration(years)}"
    lines |= {"re-entry": median + after, "90 % interval": f"{early} to {late}"}
    if row["window_hours"] is not None:
        lines["90 % interval"] += f", a window of {row['window_hours']:.1f} hours"
    for limit in (5, 25):
        if (share := row[f"probability_{limit}_years"]) is not None:
            lines[f"down in {limit} years"] = f"{100 * share:.0f} %"
    if row["deadline"] is not None:
        share, sure = row["probability_by_deadline"], row["reentry_at_required_probability"]
        chance = "past the horizon" if share is None else f"{100 * share:.0f} %"
        lines[f"down in {row['limit_years']:g} years"] = f"{chance} (by {row['deadline'][:10]})"
        lines[f"{100 * row['required_probability']:g} % sure by"] = sure[:10] if sure else "past the horizon"
    return lines
