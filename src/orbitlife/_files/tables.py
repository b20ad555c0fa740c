"""Tables as spreadsheets save them, and CSV that is safe to open in one."""

import csv
import itertools
import json
import math
import numbers
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TextIO, TypeVar

from orbitlife._errors import InputError
from orbitlife._files import cells
from orbitlife._files.atomic import replacing
from orbitlife._files.cells import Moment
from orbitlife._files.text import MAX_DEPTH, json_depth, read_text, refuse_non_data, split_lines, too_deep
from orbitlife._time import datetime_to_mjd

MAX_TITLE_LINES = 100
MAX_JSON_COLUMNS = 200

_DELIMITERS = ",;\t|"
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
_NO_VALUE = frozenset(["", "-", "n/a", "#n/a", "na", "nan", "null", "none"])
_JSON_LIST = re.compile(r"\s*\[\s*[{\]]")
_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Header:
    line: int
    delimiter: str
    columns: tuple[str, ...]


@dataclass
class Table:
    """Rows under a header. Column names are in lower case, with underscores for spaces."""

    path: str
    header: Header
    lines: list[int]
    cells: Sequence[Sequence[str]]
    faults: dict[int, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.positions = {name: position for position, name in enumerate(self.header.columns)}
        shown = cells.decimal_mark(itertools.chain.from_iterable(self.cells[:200]))
        self.decimal_mark = shown or ("," if self.header.delimiter == ";" else ".")
        self._day_first: dict[str, bool | None] = {}

    def __iter__(self) -> Iterator["Row"]:
        return (Row(self, line, row) for line, row in zip(self.lines, self.cells, strict=True))

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def columns(self) -> tuple[str, ...]:
        return self.header.columns

    def column(self, name: str) -> Sequence[str]:
        position = self.positions.get(name)
        return ("",) * len(self) if position is None or not self.cells else self._transposed[position]

    @cached_property
    def _transposed(self) -> list[Sequence[str]]:
        return list(zip(*self.cells, strict=True))

    def day_first(self, name: str) -> bool | None:
        if name not in self._day_first:
            self._day_first[name] = cells.day_comes_first(self.column(name))
        return self._day_first[name]


@dataclass(frozen=True, slots=True)
class Row:
    """A blank cell or an absent column gives None (or ""); a bad cell or a broken row raises InputError."""

    table: Table
    line: int
    cells: Sequence[str]

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.table.path, self.line)

    def text(self, column: str) -> str:
        if self.line in self.table.faults:
            raise self.error(self.table.faults[self.line])
        position = self.table.positions.get(column)
        text = "" if position is None else self.cells[position].strip()
        return text[1:] if text[:1] == "'" and text[1:].startswith(_FORMULA_STARTS) else text

    def number(self, column: str) -> float | None:
        return self.parsed(column, lambda text: cells.parse_number(text, self.table.decimal_mark))

    def integer(self, column: str) -> int | None:
        return self.parsed(column, lambda text: cells.parse_integer(text, self.table.decimal_mark))

    def moment(self, column: str) -> Moment | None:
        return self.parsed(column, lambda text: cells.parse_moment(text, self.table.day_first(column)))

    def mjd(self, column: str) -> float | None:
        moment = self.moment(column)
        return None if moment is None else datetime_to_mjd(moment.utc)

    def parsed(self, column: str, parse: Callable[[str], _Value]) -> _Value | None:
        text = self.text(column)
        if text.lower() in _NO_VALUE:
            return None
        try:
            return parse(text)
        except ValueError as error:
            raise self.error(f"{column} is {text[:60]!r}; {error}") from None


def read_table(path: str | Path, required: Sequence[str], aliases: Mapping[str, str] | None = None) -> Table:
    """The table whose header has the `required` columns. `aliases` maps other names onto the wanted ones."""
    return parse_table(read_text(path), str(path), required, aliases)


def parse_table(
    text: str,
    label: str,
    required: Sequence[str],
    aliases: Mapping[str, str] | None = None,
    *,
    full_rows: bool = False,
) -> Table:
    refuse_non_data(text, label)
    if _JSON_LIST.match(text):
        return _json_table(text, label, required, aliases)
    header = find_header(text, label, required, aliases)
    if header is None:
        missing = min(
            ([name for name in required if name not in found.columns] for found in _headers(text, aliases)),
            key=len,
            default=list(required),
        )
        raise InputError(
            f"has no column {', '.join(missing)}; expected a header with {', '.join(required)}", label
        )
    return next(table_parts(split_lines([text], label), label, header, None, full_rows=full_rows))


def find_header(
    text: str, label: str, required: Sequence[str], aliases: Mapping[str, str] | None = None
) -> Header | None:
    for header in _headers(text, aliases):
        if all(name in header.columns for name in required):
            for name in required:
                if header.columns.count(name) > 1:
                    raise InputError(f"the header has the column {name} twice", label, header.line)
            return header
    return None


def table_parts(
    lines: Iterable[str], label: str, header: Header, rows_per_part: int | None, *, full_rows: bool = False
) -> Iterator[Table]:
    """The rows below `header`, in parts to keep memory small. Empty, comment and repeated header rows go.

    People leave off a row's last cells, but a program does not: with `full_rows` that is a fault.
    """
    body = itertools.islice(lines, header.line - 1, None)
    # As written, without aliases, which is how it would be repeated.
    names = _names_in(next(body).rstrip("\n"), header.delimiter)
    width, above = len(header.columns), header.line
    while rows_per_part:
        batch, rest = _taken(body, rows_per_part)
        if len(batch) < rows_per_part or (columns := _plain_columns(batch, header, names[0])) is None:
            body = itertools.chain(batch, rest)  # type: ignore[assignment]
            break
        part = Table(
            label, header, list(range(above + 1, above + 1 + len(batch))), list(zip(*columns, strict=True))
        )
        part._transposed, above = columns, above + len(batch)
        yield part
    reader = csv.reader(body, delimiter=header.delimiter, skipinitialspace=True)
    line_numbers: list[int] = []
    # Tuples of text, unlike lists, are soon dropped from the garbage collector's rounds.
    rows: list[tuple[str, ...]] = []
    faults: dict[int, str] = {}
    named_width = max(position + 1 for position, name in enumerate(header.columns) if name)
    while True:
        line = above + reader.line_num + 1
        try:
            row = next(reader)
        except StopIteration:
            break
        except csv.Error as error:
            row, faults[line] = [""] * width, f"the row is not valid CSV ({error}); look for a stray quote"
        except InputError:
            yield Table(label, header, line_numbers, rows, faults)
            raise
        else:
            first = row[0].strip().lower() if row else ""
            if (first[:1] in "#" or first == names[0]) and _is_filler(row, names):
                continue
            if len(row) != width or "\n" in row[-1]:
                last_line = above + reader.line_num
                if (last_line > line and len(row) != width) or row[-1].endswith("\n"):
                    faults[line] = f"a quote opens here and swallows the rows up to line {last_line}"
                elif "".join(row[width:]).strip():
                    faults[line] = (
                        f"the row has {len(row)} cells under {width} columns; look for a stray separator"
                    )
                elif full_rows and len(row) < named_width:
                    faults[line] = (
                        f"the row has {len(row)} cells under {named_width} columns; it may be cut short"
                    )
                row = (row + [""] * width)[:width]
        line_numbers.append(line)
        rows.append(tuple(row))
        if len(rows) == rows_per_part:
            yield Table(label, header, line_numbers, rows, faults)
            line_numbers, rows, faults = [], [], {}
    yield Table(label, header, line_numbers, rows, faults)


def _taken(lines: Iterator[str], count: int) -> tuple[list[str], Iterator[str]]:
    """The next lines, and the rest. A fault in reading is put off until those before it are used."""

    def raising(fault: InputError) -> Iterator[str]:
        raise fault
        yield

    batch: list[str] = []
    try:
        batch.extend(itertools.islice(lines, count))
    except InputError as fault:
        return batch, raising(fault)
    return batch, lines


def _plain_columns(lines: list[str], header: Header, first_name: str) -> list[Sequence[str]] | None:
    """The columns of whole rows that need none of CSV's rules, split all at once; or else None."""
    delimiter, width = header.delimiter, len(header.columns)
    text = "".join(lines).removesuffix("\n").replace("\n", delimiter)
    if any(mark in text for mark in ('"', "\r", "\0", f"{delimiter} ")):
        return None
    if set(map(str.count, lines, itertools.repeat(delimiter))) != {width - 1}:
        return None
    split = text.split(delimiter)
    firsts = set(split[::width])
    if len(split) != width * len(lines) or any(
        each[:1] == " " or each.strip()[:1] in "#" or each.strip().lower() == first_name for each in firsts
    ):
        return None
    return [split[position::width] for position in range(width)]


def column_name(text: str) -> str:
    return re.sub(r"[\s-]+", "_", text.strip().lstrip("#").strip().lower())


def write_csv(
    target: str | Path | TextIO,
    columns: Sequence[str],
    rows: Iterable[Mapping[str, object] | Sequence[object]],
) -> None:
    """Rows are mappings or sequences. None and NaN become blanks; text never becomes a formula."""
    if isinstance(target, str | Path):
        with replacing(Path(target)) as scratch, scratch.open("w", encoding="utf-8", newline="") as stream:
            write_csv(stream, columns, rows)
        return
    writer = csv.writer(target, lineterminator="\n")
    writer.writerow(map(_cell, columns))
    for row in rows:
        writer.writerow(map(_cell, (row.get(name) for name in columns) if isinstance(row, Mapping) else row))


def written_headers(text: str) -> Iterator[tuple[int, str, list[str]]]:
    """Every way to read one of the first lines as a header: the line, the delimiter, and the cells."""
    for number, line in enumerate(text[: 2**17].split("\n", MAX_TITLE_LINES)[:MAX_TITLE_LINES], 1):
        for delimiter in sorted(_DELIMITERS, key=line.count, reverse=True):
            with suppress(csv.Error):
                yield number, delimiter, next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))


def _headers(text: str, aliases: Mapping[str, str] | None) -> Iterator[Header]:
    """Every way to read one of the first lines as a header, the one with most columns first."""
    for number, delimiter, written in written_headers(text):
        yield Header(number, delimiter, _proper_names(list(map(column_name, written)), aliases))


def _is_filler(row: list[str], names: list[str]) -> bool:
    """An empty row, a comment, or the header again."""
    first = row[0].strip() if row else ""
    alone = not "".join(row[1:]).strip()
    if first.startswith("#") and (first[1:2] in "# " or alone):
        return True
    return (alone and not first) or list(map(column_name, row)) == names


def _names_in(line: str, delimiter: str) -> list[str]:
    return list(map(column_name, next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))))


def _proper_names(names: Sequence[str], aliases: Mapping[str, str] | None) -> tuple[str, ...]:
    # An alias gives way to the proper name, where a table has both.
    known = {alias: name for alias, name in (aliases or {}).items() if name not in names}
    return tuple(known.get(name, name) for name in names)


def _json_table(text: str, label: str, required: Sequence[str], aliases: Mapping[str, str] | None) -> Table:
    """A list of flat objects, as Space-Track serves its tables. Records are numbered in place of lines."""
    try:
        records = json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
    except json.JSONDecodeError as error:
        raise InputError(f"the JSON is broken or cut short ({error.msg})", label, error.lineno) from None
    except RecursionError:
        raise too_deep(label) from None
    if json_depth(records) > MAX_DEPTH:
        raise too_deep(label)
    if not all(isinstance(record, dict) for record in records):
        raise InputError("the JSON is not a list of records", label)
    keys = list(dict.fromkeys(key for record in records for key in record)) if records else list(required)
    if len(keys) > MAX_JSON_COLUMNS:
        raise InputError(
            f"the JSON has more than {MAX_JSON_COLUMNS} different keys, which is the limit", label
        )
    columns = _proper_names([column_name(key) for key in keys], aliases)
    if missing := [name for name in required if name not in columns]:
        raise InputError(f"the JSON's records have no {', '.join(missing)}", label)
    rows = [
        [value if isinstance(value, str) else "" for value in map(record.get, keys)] for record in records
    ]
    return Table(label, Header(0, ",", columns), list(range(1, len(rows) + 1)), rows)


def _cell(value: object) -> object:
    if value is None or (isinstance(value, numbers.Real) and math.isnan(value)):
        return ""
    if isinstance(value, numbers.Real):
        return str(value)
    text = str(value).replace("\r", " ")
    # A spreadsheet that splits on semicolons or tabs starts a new cell after each.
    text = re.sub(r"(?<=[;\t\n])(?=[ \"]*[=+@-])", "'", text)
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text
