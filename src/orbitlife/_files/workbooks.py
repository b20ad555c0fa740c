"""The sheets of an Excel workbook, as CSV text."""

import csv
import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from orbitlife._errors import InputError

WORKBOOK_PART = "xl/workbook.xml"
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
        yield sheet.title, _as_csv(sheet.iter_rows(values_only=True), label)


def _as_csv(rows: Iterable[tuple[object, ...]], label: str) -> Iterator[bytes]:
    """A line for each row, so that a line's number is the row's."""
    text, width = io.StringIO(), 0
    writer = csv.writer(text, lineterminator="\n")
    with _faults_named(label):
        for number, row in enumerate(rows, 1):
            width = max(width, len(row))
            writer.writerow([*map(_cell_text, row), *[""] * (width - len(row))] if row else [])
            if number % _ROWS_AT_ONCE == 0:
                yield text.getvalue().encode(errors="replace")
                text.seek(0)
                text.truncate()
    yield text.getvalue().encode(errors="replace")


def _cell_text(value: object) -> str:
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
