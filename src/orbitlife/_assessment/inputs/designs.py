"""A table of designs: each row is a mission with one phase of operations, and the fall after it."""

import math
import re
from contextlib import suppress
from dataclasses import replace

from orbitlife._assessment.inputs.columns import COLUMNS, DISPOSAL, OPERATIONS, ORBIT, TOP, UNITS, Column
from orbitlife._assessment.inputs.design_sheets import DesignRow, design_rows
from orbitlife._assessment.inputs.entries import Entry
from orbitlife._assessment.inputs.schema import TRUE_WORDS
from orbitlife._errors import InputError
from orbitlife._files.cells import parse_moment, parse_number
from orbitlife._files.workbooks import NO_RESULT
from orbitlife._forecast.inputs import units
from orbitlife._time import datetime_to_mjd, format_time

__all__ = ["COLUMNS", "design_entry", "design_rows"]

# #N/A, #DIV/0! and their like, in any language, and LibreOffice's.
_ERROR_VALUE = re.compile(r"#(n/?[adv]|[\w/¡¿ ]+[!?]|#+)|err:\d+", re.I)
_NUMBER_AND_UNIT = re.compile(r"(.{0,40}?[\d.]) *([^\W\d_e].*|[%°])?", re.I)
_DATES = ("epoch", "injection")
_CLOCKS = ("ltan", "ltdn")
_MAY_BE_LEFT_OUT = (
    *_DATES,
    *_CLOCKS,
    "attitude",
    "disposal_attitude",
    "elements",
    "norad_id",
    "flux_1cm",
    "population",
)


def design_entry(row: DesignRow) -> Entry:
    """Return a row in the form of a mission file."""
    cells = _cells(row)
    whole = Entry(None, "", row.table.path, row.line)
    mission, orbit, operations, disposal = (
        replace(whole, value={key: cells[column] for column, key in keys.items() if column in cells})
        for keys in (TOP, ORBIT, OPERATIONS, DISPOSAL)
    )
    if "years" in cells:
        disposal.value["disposal"] = replace(whole, value=True)
        phases = [operations, disposal]
    elif disposal.value or ("hold_orbit" in cells and cells["hold_orbit"].value.lower() in TRUE_WORDS):
        raise row.error("`years` is missing, which a held orbit or a disposal step needs")
    else:
        phases = [operations]
    mission.value.update(orbit=orbit, phases=replace(whole, value=phases))
    if notes := [*row.notes, *_readings(row, cells)]:
        mission.value["notes"] = replace(whole, value=[replace(whole, value=note) for note in notes])
    return replace(mission, path=row.file)


def _readings(row: DesignRow, cells: dict[str, Entry]) -> list[str]:
    """Return how the headers were taken that could mean something else."""
    notes = []
    if (chance := cells.get("disposal_failure")) and "disposal" not in chance.key.lower():
        outcome = "works" if row.columns[chance.key].is_success else "fails"
        notes.append(f"`{chance.key}` is taken as the chance that the disposal {outcome}")
    if (sail := cells.get("sail_m2")) and sail.key != "sail_m2" and "years" in cells:
        notes.append(f"`{sail.key}` is open from the epoch; one that opens at the end is `disposal_sail_m2`")
    if (
        chance
        and "%" in chance.key
        and isinstance(chance.value, float)
        and 0 < chance.value < 0.01
        and "%" not in row.text(chance.key)
    ):
        notes.append(
            f"`{chance.key}` gives a failure of {100 * chance.value:g} %; check that no share is meant"
        )
    targets = {"disposal_altitude_km", "disposal_apogee_km"}
    if "disposal_years" in cells and "disposal_perigee_km" in cells and not targets & set(cells):
        raise row.error(
            "a perigee is reached by one impulse, which takes no time; leave `disposal_years` out, or give a "
            "spiral its `disposal_altitude_km` or `disposal_thrust_mn`"
        )
    return notes


def _cells(row: DesignRow) -> dict[str, Entry]:
    """Return the row's values by their proper columns."""
    cells: dict[str, Entry] = {}
    for header, column in row.columns.items():
        text, entry = row.text(header), Entry(None, header, row.table.path, row.line)
        if text == NO_RESULT:
            raise entry.error(
                "the formula has no stored result; open the workbook in a spreadsheet and save it"
            )
        if _ERROR_VALUE.fullmatch(text):
            raise entry.error(f"the cell holds the error value {text[:40]}; correct it, or leave it empty")
        # These, like a number, may be left out with "n/a" or a dash.
        optional = UNITS[column.name] or column.name in _MAY_BE_LEFT_OUT
        if not text or (optional and row.parsed(header, str) is None):
            continue
        try:
            entry = replace(entry, value=_value(row, header, column))
        except (InputError, ValueError) as fault:
            raise entry.error(
                fault.cause if isinstance(fault, InputError) else f"it is {text[:60]!r}; {fault}"
            ) from None
        first = cells.setdefault(column.name, entry)
        numbers = isinstance(first.value, float) and isinstance(entry.value, float)
        if not (
            math.isclose(first.value, entry.value, rel_tol=1e-6) if numbers else first.value == entry.value
        ):
            raise row.error(f"`{first.key}` and `{header}` both give `{column.name}`, and disagree")
    return cells


def _value(row: DesignRow, header: str, column: Column) -> object:
    """Return a number or a date as the header and the table's locale mean it, or else the text."""
    text, mark = row.text(header), row.table.decimal_mark
    if column.name in _DATES:
        with suppress(ValueError):
            return format_time(datetime_to_mjd(parse_moment(text, row.table.day_first(header)).utc))
    if column.name in _CLOCKS and re.fullmatch(r"0?[.,]\d*[1-9]\d*", text):
        minutes = round(parse_number(text, mark) * 24 * 60)
        raise ValueError(
            "that could be hours, or a spreadsheet's share of a day, which is "
            f"{minutes // 60:02}:{minutes % 60:02}; write it as HH:MM"
        )
    if (unit := UNITS[column.name]) is None:
        return text
    if not (found := _NUMBER_AND_UNIT.fullmatch(text)):
        if column.is_success or column.unit:
            return text if text.lower() == "any" and not column.is_success else parse_number(text, mark)
        return text
    number, spelling = parse_number(found[1], mark), found[2] or column.unit
    value = units.quantity(f"{number!r} {spelling}", unit, "the value")
    if not column.is_success:
        return value
    if not spelling and number >= 1:
        raise ValueError(f"that could be a share or a percentage; write {100 if number == 1 else number:g}%")
    if not found[2] and spelling and 0 < number <= 1:
        raise ValueError(f"that could be a share or a percentage; write {100 * number:g}%")
    units.require_share("the value", value, 0, 1)
    return round(1 - value, 14)
