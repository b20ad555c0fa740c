"""Printing a command's result: a table for people, or JSON or CSV for programs."""

import io
import json
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from orbitlife._files.atomic import replacing
from orbitlife._files.cells import plain_value
from orbitlife._files.tables import write_csv
from orbitlife._files.text import printable


class Format(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"


FormatOption = Annotated[
    Format, typer.Option("--format", case_sensitive=False, help="How to print the result.")
]


@dataclass(frozen=True)
class Column:
    """A field of the result. `spec` formats it in the table; one with no heading is for JSON and CSV only."""

    key: str
    heading: str | None = None
    spec: str = ""


def print_rows(
    rows: Iterable[Mapping[str, object]], columns: Sequence[Column], output_format: Format
) -> None:
    """A table, a JSON list or CSV. A missing field, None and NaN all mean unknown."""
    _allow_any_name()
    if output_format is Format.CSV:
        keys = [column.key for column in columns]
        write_csv(sys.stdout, keys, ([_for_terminal(row.get(key)) for key in keys] for row in rows))
    elif output_format is Format.JSON:
        sys.stdout.write("[")
        for index, row in enumerate(rows):
            sys.stdout.write(f"{',' if index else ''}\n  {json.dumps(_fields(row, columns))}")
        sys.stdout.write("\n]\n")
    else:
        _print_table(list(rows), [column for column in columns if column.heading is not None])


def print_record(record: Mapping[str, object], columns: Sequence[Column], output_format: Format) -> None:
    """One result: a line for each field, a JSON object, or CSV with one row."""
    _allow_any_name()
    if output_format is Format.CSV:
        print_rows([record], columns, output_format)
    elif output_format is Format.JSON:
        print(json.dumps(_fields(record, columns), indent=2))
    else:
        shown = {column.heading: _text(record, column) for column in columns if column.heading is not None}
        width = max(map(_width, shown))
        for heading, text in shown.items():
            print(f"{_padded(heading, width, False)}  {text}")


@contextmanager
def printed_to(path: Path | None) -> Iterator[None]:
    """Whatever is printed inside goes to this file, which is written whole, or else to standard output."""
    if path is None or str(path) == "-":
        yield
    elif path.exists() and not path.is_file():
        # A pipe or a device cannot be replaced.
        with path.open("w", encoding="utf-8", newline="") as stream, redirect_stdout(stream):
            yield
    else:
        with (
            replacing(path) as scratch,
            scratch.open("w", encoding="utf-8", newline="") as stream,
            redirect_stdout(stream),
        ):
            yield


def format_for(asked: Format | None, path: Path | None) -> Format:
    """Return the format that was asked for, else the one that the file's ending names, else the table."""
    by_ending = {".json": Format.JSON, ".csv": Format.CSV}
    return asked or by_ending.get("" if path is None else path.suffix.lower(), Format.TABLE)


def note(message: str) -> None:
    """Tell the user something that is not the result."""
    print(printable(message), file=sys.stderr)


def _allow_any_name() -> None:
    """A character that the locale lacks is printed as an escape."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def _print_table(rows: Sequence[Mapping[str, object]], columns: Sequence[Column]) -> None:
    laid_out = []
    for column in columns:
        texts = [column.heading or "", *(_text(row, column) for row in rows)]
        width = max(map(_width, texts))
        texts.insert(1, "-" * width)
        numeric = any(isinstance(plain_value(row.get(column.key)), int | float) for row in rows)
        laid_out.append([_padded(text, width, numeric) for text in texts])
    for line in zip(*laid_out, strict=True):
        print("  ".join(line).rstrip())


def _fields(row: Mapping[str, object], columns: Sequence[Column]) -> dict[str, object]:
    return {column.key: plain_value(row.get(column.key)) for column in columns}


def _for_terminal(value: object) -> object:
    return printable(value) if isinstance(value, str) else plain_value(value)


def _text(row: Mapping[str, object], column: Column) -> str:
    value = plain_value(row.get(column.key))
    return "-" if value is None else printable(format(value, column.spec))


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def _padded(text: str, width: int, on_the_right: bool) -> str:
    padding = " " * (width - _width(text))
    return padding + text if on_the_right else text + padding
