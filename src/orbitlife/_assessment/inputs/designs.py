"""A table of designs: each row is a mission with one phase of operations, and the fall after it."""

import logging
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from orbitlife._assessment.inputs.entries import Entry
from orbitlife._assessment.inputs.schema import TRUE_WORDS, MissionFile, OrbitSection, PhaseSection, Section
from orbitlife._errors import InputError
from orbitlife._files.checked_yaml import closest
from orbitlife._files.tables import Row, read_table
from orbitlife._time import format_time

_log = logging.getLogger(__name__)

# Each part of a mission file, as its columns with their keys. A new key of the schema gets a column.
_OPERATIONS = {key: key for key in ("years", "hold_orbit", "attitude")}
_DISPOSAL = {
    f"disposal_{key}": key for key in PhaseSection.model_fields if key not in ("name", "years", "hold_orbit")
}
_ORBIT = {key: key for key in OrbitSection.model_fields}
_TOP = {key: key for key in MissionFile.model_fields if key not in ("orbit", "phases", *_OPERATIONS)}
COLUMNS = (*_TOP, *_ORBIT, *_OPERATIONS, *_DISPOSAL)
_ALIASES = {"mission_years": "years", "launch": "epoch", "launch_date": "epoch", "design": "name"}
# A column that is this like a known one is taken for a misspelling, not for the user's own notes.
_MISSPELLED = 0.8


def design_rows(path: str | Path) -> Iterator[Row]:
    table = read_table(path, ["epoch"], _ALIASES)
    for column in filter(None, table.columns):
        if table.columns.count(column) > 1:
            raise InputError(f"the header has the column {column} twice", path, table.header.line)
        if column in COLUMNS:
            continue
        if close := closest(column, COLUMNS, _MISSPELLED):
            raise InputError(f"unknown column `{column}`; did you mean `{close}`?", path, table.header.line)
        _log.warning("%s: the column %r is not used", path, column)
    return iter(table)


def design_entry(row: Row) -> Entry:
    """Return a row in the form of a mission file."""
    mission = _section(row, MissionFile, _TOP)
    operations = _section(row, PhaseSection, _OPERATIONS)
    disposal = _section(row, PhaseSection, _DISPOSAL)
    if "years" in operations.value:
        phases = [operations, disposal]
    elif disposal.value or row.text("hold_orbit").lower() in TRUE_WORDS:
        raise row.error("`years` is missing, which a held orbit or a disposal step needs")
    else:
        phases = [operations]
    mission.value.update(orbit=_section(row, OrbitSection, _ORBIT), phases=replace(mission, value=phases))
    return mission


def _section(row: Row, model: type[Section], keys: dict[str, str]) -> Entry:
    cells = {}
    for column, key in keys.items():
        # An attitude, like a number, may be left out with "n/a" or a dash.
        is_number = model.unit_of(key) is not None or key == "attitude"
        if (value := _cell(row, column, is_number=is_number)) is not None:
            cells[key] = Entry(value, column, row.table.path, row.line)
    return Entry(cells, "", row.table.path, row.line)


def _cell(row: Row, column: str, *, is_number: bool) -> object:
    """Return a number or a date as the table's locale means it, or else the text, which may hold a unit."""
    with suppress(InputError):
        if is_number:
            return row.number(column)
        if column == "epoch" and (mjd := row.mjd(column)) is not None:
            return format_time(mjd)
    return row.text(column) or None
