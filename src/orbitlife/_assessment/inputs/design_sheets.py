"""Where the designs are in a file: which sheets, below which titles, and under which columns."""

import logging
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from orbitlife._assessment.inputs.columns import DISPOSAL, UNITS, Column, column_for, refusal, words_of
from orbitlife._errors import InputError
from orbitlife._files.containers import members
from orbitlife._files.tables import Header, Row, Table, table_parts, written_headers
from orbitlife._files.text import decode, joined, refuse_non_data, split_lines

_log = logging.getLogger(__name__)

_STARTS_AS_NUMBER = re.compile(r"\s*[-+.]?\d")
_MOST_COLUMNS = 200


@dataclass(frozen=True, slots=True)
class DesignRow(Row):
    """`columns` are those that are used, by their headers, and `notes` name what is not."""

    file: str
    columns: dict[str, Column]
    notes: tuple[str, ...]


def design_rows(path: str | Path) -> Iterator[DesignRow]:
    texts = {
        each.label.removeprefix(f"{path}/"): joined(decode(each.blocks, each.label), each.label)
        for each in members(path)
    }
    # A line of a glossary names one column, so such a line counts only for want of any other.
    headers = _headers(texts, least=2) or _headers(texts, least=1)
    if not headers:
        refuse_non_data("".join(texts.values()), path)
        raise InputError(
            "has no column epoch; expected a header with epoch or elements, and the others", path
        )
    notes = [f"the sheet `{title}` was not used" for title in texts if title not in headers]
    for title, header in headers.items():
        # No slash is added, since paths in the cells are relative to the label's folder.
        label = str(path) if len(headers) == 1 else f"{path} [{Path(title).name}]"
        yield from _rows(texts[title], str(path), label, header, notes)


def _headers(texts: dict[str, str], least: int) -> dict[str, Header]:
    """Return each sheet's line that names most columns, as it is written."""
    headers = {}
    for title, text in texts.items():
        most = least - 1
        for line, delimiter, cells in written_headers(text):
            names = {column.name for column in map(column_for, cells[:_MOST_COLUMNS]) if column}
            if names & {"epoch", "elements"} and len(names) > most:
                headers[title], most = Header(line, delimiter, tuple(map(str.strip, cells))), len(names)
    return headers


def _rows(text: str, file: str, label: str, header: Header, notes: list[str]) -> Iterator[DesignRow]:
    body = next(table_parts(split_lines([text], label), label, header, None))
    written, start = list(header.columns), 0
    if body.cells and (joint := _with_units(header, body)):
        written, start = joint, 1
    names, columns, unused = _columns(written, label, header.line)
    _check_titles(text, label, header, [columns.get(name) for name in names])
    if unused:
        listed = ", ".join(f"`{name[:60]}`" for name in unused)
        notes = [*notes, f"the column{f's {listed} were' if unused[1:] else f' {listed} was'} not used"]
    named = Header(header.line, header.delimiter, tuple(names))
    table = Table(label, named, body.lines[start:], body.cells[start:], body.faults)
    for row in table:
        loose = any(cell.strip() for name, cell in zip(names, row.cells, strict=True) if not name)
        own = ["a cell with no header was not used"] if loose else []
        yield DesignRow(table, row.line, row.cells, file, columns, (*notes, *own))


def _with_units(header: Header, body: Table) -> list[str] | None:
    """Return the headers joined with the row below them, if that holds their units."""
    pairs = list(zip(header.columns, body.cells[0], strict=True))
    joint = [f"{name} {unit}".strip() if words_of(unit) and unit != name else name for name, unit in pairs]
    columns = (column_for(each) for each in joint if each not in header.columns)
    if any(_STARTS_AS_NUMBER.match(unit) for _, unit in pairs):
        return None
    return joint if any(column and UNITS[column.name] for column in columns) else None


def _columns(written: list[str], label: str, line: int) -> tuple[list[str], dict[str, Column], list[str]]:
    """Return a distinct name for each header, the columns that are used, and the others."""
    found = [column_for(header) for header in written]
    naming = [at for at, column in enumerate(found) if column and column.name == "name"]
    name_at = min(naming, key=lambda at: written[at].lower() != "name", default=None)
    names: list[str] = []
    columns, unused = {}, []
    for at, (header, column) in enumerate(zip(written, found, strict=True)):
        name = "name" if at == name_at else header
        names.append(f"{name} (column {at + 1})" if name and name in names else name)
        if column and (column.name != "name" or at == name_at):
            columns[names[-1]] = column
        elif cause := refusal(header):
            raise InputError(f"unknown column `{header[:60]}`; {cause}", label, line)
        elif header:
            _log.warning("%s: the column %r is not used", label, header)
            unused.append(header)
    return names, columns, unused


def _check_titles(text: str, label: str, header: Header, columns: list[Column | None]) -> None:
    """Refuse a value for all rows above the header, and a heading that puts columns under the disposal."""
    for line, delimiter, cells in written_headers(text):
        if line >= header.line or delimiter != header.delimiter or "".join(cells[:1]).startswith("#"):
            continue
        for at, (cell, after) in enumerate(zip(cells, [*cells[1:], ""], strict=False)):
            # The value may be in the next cell, or in this one after a colon.
            if within := re.fullmatch(r"([^:=]+)[:=](.+)", cell):
                cell, after = within.groups()
            given = column_for(cell)
            if given and given.name not in ("name", "epoch") and _STARTS_AS_NUMBER.match(after):
                raise InputError(f"`{cell[:60]}` is above the header; give it a column", label, line)
            below = columns[at] if 0 < at < len(columns) else None
            if below and words_of(cell)[:1] == ["disposal"] and f"disposal_{below.name}" in DISPOSAL:
                cause = f"`{cell[:60]}` is above the header; start its columns' own names with `disposal`"
                raise InputError(cause, label, line)
