"""A table of designs: each row is a mission with one phase of operations, and the fall after it."""

import logging
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from orbitlife._assessment.inputs.checking import BODY_KEYS, MISSION_KEYS, ORBIT_KEYS
from orbitlife._assessment.inputs.entries import Entry, closest
from orbitlife._errors import InputError
from orbitlife._files.tables import Row, read_table
from orbitlife._time import format_time

_log = logging.getLogger(__name__)

_OPERATIONS = {"years": "years", "hold_orbit": "hold_orbit", "attitude": "attitude"}
_DISPOSAL = {f"disposal_{key}": key for key in (*BODY_KEYS, "perigee_km")}
_TOP = [key for key in (*MISSION_KEYS, *BODY_KEYS) if key not in _OPERATIONS]
COLUMNS = (*_TOP, *ORBIT_KEYS, *_OPERATIONS, *_DISPOSAL)
_TEXT_COLUMNS = ("name", "rules", "ltan", "shape", "disposal_shape", "hold_orbit", "manoeuvrable")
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

    def section(keys: dict[str, str]) -> Entry:
        cells = {key: Entry(_cell(row, column), column, *place) for column, key in keys.items()}
        return Entry({key: cell for key, cell in cells.items() if cell.value is not None}, "", *place)

    place = row.table.path, row.line
    mission, operations, disposal = (
        section({key: key for key in _TOP}),
        section(_OPERATIONS),
        section(_DISPOSAL),
    )
    if "years" in operations.value:
        phases = [operations, disposal]
    elif disposal.value or ("hold_orbit" in operations.value and operations.value["hold_orbit"].flag()):
        raise row.error("`years` is missing, which a held orbit or a disposal step needs")
    else:
        phases = [operations]
    mission.value.update(orbit=section({key: key for key in ORBIT_KEYS}), phases=Entry(phases, "", *place))
    return mission


def _cell(row: Row, column: str) -> object:
    """Return a number or a date as the table's locale means it, or else the text, which may hold a unit."""
    text = row.text(column)
    if text and column not in _TEXT_COLUMNS:
        with suppress(InputError):
            if column != "epoch":
                return row.number(column)
            if (mjd := row.mjd(column)) is not None:
                return format_time(mjd)
    return text or None
