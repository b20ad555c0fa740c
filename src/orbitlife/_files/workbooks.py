"""The sheets of an Excel workbook, as CSV text."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Any
from xml.etree.ElementTree import iterparse

from orbitlife._errors import InputError

WORKBOOK_PART = "xl/workbook.xml"
# Stands, like one of Excel's own error values, for a formula that was never worked out.
NO_RESULT = "#FORMULA!"
_TO_RECALCULATE = re.compile(rb'fullCalcOnLoad="(1|true)"')
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')
_MOST_MERGED_CELLS = 1_000_000
_ROWS_AT_ONCE = 5_000
_PROLOGUE_BYTES = 2**16


def sheets(stream: Any, archive: zipfile.ZipFile, label: str) -> Iterator[tuple[str, Iterator[bytes]]]:
    """The title and content of each visible sheet that holds anything. `archive` is `stream` as a zip."""
    import openpyxl

    with _faults_named(label):
        for entry in archive.infolist():
            with archive.open(entry) as part:
                if b"<!DOCTYPE" in part.read(_PROLOGUE_BYTES).replace(b"\0", b""):
                    raise InputError("the workbook has a DOCTYPE; entities are never expanded", label)
        book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
        stale = bool(_TO_RECALCULATE.search(archive.read(WORKBOOK_PART)))
        filled = []
        for sheet in book.worksheets:
            # A file may state any size for a sheet, and rows would be padded to it.
            sheet.reset_dimensions()
            rows = sheet.iter_rows(values_only=True)
            if sheet.sheet_state == "visible" and any(cell is not None for row in rows for cell in row):
                filled.append(sheet)
    if not filled:
        raise InputError("is a workbook with nothing in it", label)
    for sheet in filled:
        yield sheet.title, _as_csv(_shown_rows(sheet, archive, stale), label)


def _shown_rows(sheet: Any, archive: zipfile.ZipFile, stale: bool) -> Iterator[list[str]]:
    """The text of each row. A merged value is in all of its cells, unless it is a title, alone in its row."""
    with archive.open(sheet._worksheet_path) as part:
        merges, unworked = _merges_and_unworked(part, stale)
    running: list[tuple[int, int, int, str]] = []
    for number, cells in enumerate(sheet.iter_rows(), 1):
        row = [_cell_text(cell) for cell in cells]
        for column in unworked.get(number, ()):
            _fill(row, column, column, NO_RESULT)
        running = [each for each in running if each[2] >= number]
        if running or sum(map(bool, row)) > 1:
            running += [(*each, "".join(row[each[0] - 1 : each[0]])) for each in merges.get(number, ())]
        for left, right, _, text in running:
            _fill(row, left, right, text)
        yield row


def _fill(row: list[str], left: int, right: int, text: str) -> None:
    row += [""] * (right - len(row))
    row[left - 1 : right] = [text] * (right - left + 1)


def _merges_and_unworked(
    part: Any, stale: bool
) -> tuple[dict[int, list[tuple[int, int, int]]], dict[int, list[int]]]:
    """By row, each merge's left, right and bottom, and the columns of the formulas that have no result.

    openpyxl streams neither. Some writers store 0 for every result, and mark the workbook as `stale`.
    """
    from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

    merges: dict[int, list[tuple[int, int, int]]] = {}
    unworked: dict[int, list[int]] = {}
    number = merged_cells = 0
    for _, element in iterparse(part):
        if element.tag.endswith("}row"):
            number, column = int(float(element.get("r", number + 1))), 0
            for cell in element:
                column = coordinate_to_tuple(cell.get("r"))[1] if cell.get("r") else column + 1
                if cell.find("{*}f") is not None:
                    result = cell.findtext("{*}v")
                    is_text = result is not None and cell.get("t") == "str"
                    if not (result or is_text) or (stale and result in ("0", "")):
                        unworked.setdefault(number, []).append(column)
            element.clear()
        elif element.tag.endswith("}mergeCell"):
            left, top, right, bottom = range_boundaries(element.get("ref"))
            merged_cells += (right - left + 1) * (bottom - top + 1)
            if merged_cells > _MOST_MERGED_CELLS:
                raise ValueError(f"it merges more than {_MOST_MERGED_CELLS:,} cells")
            merges.setdefault(top, []).append((left, right, bottom))
    return merges, unworked


def _as_csv(rows: Iterator[list[str]], label: str) -> Iterator[bytes]:
    """A line for each row, so that a line's number is the row's."""
    text, width = io.StringIO(), 0
    writer = csv.writer(text, lineterminator="\n")
    with _faults_named(label):
        for number, row in enumerate(rows, 1):
            width = max(width, len(row))
            writer.writerow([*row, *[""] * (width - len(row))] if row else [])
            if number % _ROWS_AT_ONCE == 0:
                yield text.getvalue().encode(errors="replace")
                text.seek(0)
                text.truncate()
    yield text.getvalue().encode(errors="replace")


def _cell_text(cell: Any) -> str:
    value = cell.value
    if type(value) in (int, float) and "%" in cell.number_format:
        # A sign in quotes is only printed after the number.
        return f"{value * (100 if '%' in _LITERAL.sub('', cell.number_format) else 1):.14g}%"
    if isinstance(value, datetime):
        return value.isoformat()
    return "" if value is None else str(value).replace("\n", " ").replace("\r", "")


@contextmanager
def _faults_named(label: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            # They are of styles and extensions, which are not read.
            warnings.filterwarnings("ignore", module="openpyxl")
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        # openpyxl has no error of its own for a damaged file.
        raise InputError(f"is a damaged workbook ({error}); save it again, or as CSV", label) from None
