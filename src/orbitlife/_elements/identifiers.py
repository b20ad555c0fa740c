"""Catalogue numbers, international designators, and lists of objects as typed or kept in a file."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from orbitlife._errors import InputError
from orbitlife._files.cells import full_year, parse_integer
from orbitlife._files.tables import Row, parse_table
from orbitlife._files.text import read_text, refuse_non_data

MAX_NORAD_ID = 999_999_999
MAX_ALPHA5_ID = 339_999
# Alpha-5 leaves out I and O, which look like digits.
ALPHA5_DIGITS = "0123456789ABCDEFGHJKLMNPQRSTUVWXYZ"

# Launch providers and SatNOGS count down from 99999. The catalogue itself skips these numbers.
_PLACEHOLDERS = (98_000, 99_999)

_PIECE_LETTERS = ALPHA5_DIGITS[10:]
_LAUNCH_CHARACTERS = len("1998-067")

_ALPHA5 = re.compile(r"[A-HJ-NP-Z]\d{4}", re.A)
_DESIGNATOR = re.compile(r"(?:(\d{4})-|(\d\d))([ \d]{3}) *([A-Z]{1,3})", re.A)

ID_ALIASES = dict.fromkeys(["norad_cat_id", "norad", "catnr"], "norad_id")
_ID = re.compile(r"\d+|[a-z]\d{4}", re.I | re.A)


def is_placeholder(norad_id: Any) -> Any:
    """Whether a number, or each of an array, is one that people give to any object that has none yet."""
    high = (norad_id >= _PLACEHOLDERS[0]) & (norad_id <= _PLACEHOLDERS[1])
    return high | (norad_id == 0) | (norad_id == 999_999) | (norad_id == MAX_NORAD_ID)


def parse_norad_id(text: str, decimal_mark: str = ".") -> int:
    """A catalogue number in digits or in Alpha-5. Raises ValueError."""
    text = text.strip().upper()
    if _ALPHA5.fullmatch(text):
        return ALPHA5_DIGITS.index(text[0]) * 10_000 + int(text[1:])
    try:
        norad_id = parse_integer(text, decimal_mark)
    except ValueError:
        norad_id = -1
    if not 0 <= norad_id <= MAX_NORAD_ID:
        raise ValueError("expected a catalogue number, such as 25544 or A0001")
    return norad_id


def format_alpha5(norad_id: int) -> str:
    return f"{ALPHA5_DIGITS[norad_id // 10_000]}{norad_id % 10_000:04d}"


def launch_mates(norad_id: int, designators: Mapping[int, str]) -> list[int]:
    """The other objects of an object's launch: those with its designator, and the pieces before it.

    A launch's pieces are numbered in their order, as were 99.6 % of the payloads since 2014.
    """
    if (own := designators.get(norad_id)) is None:
        return []
    piece = 0
    for letter in own[_LAUNCH_CHARACTERS:]:
        piece = piece * len(_PIECE_LETTERS) + _PIECE_LETTERS.find(letter) + 1
    named = {key for key, text in designators.items() if text.startswith(own[:_LAUNCH_CHARACTERS])}
    earlier = {key for key in range(norad_id - piece + 1, norad_id) if key not in designators}
    return sorted((named | earlier) - {norad_id})


def long_designator(text: str) -> str:
    """98067A or 1998-067A as 1998-067A; anything else as the empty string."""
    found = _DESIGNATOR.fullmatch(text.strip().upper())
    if not found:
        return ""
    return f"{found[1] or full_year(int(found[2]))}-{found[3].replace(' ', '0')}{found[4]}"


def parse_ids(texts: Iterable[str]) -> list[int]:
    """Catalogue numbers, separated by commas or spaces."""
    ids = []
    for word in " ".join(texts).replace(",", " ").split():
        try:
            ids.append(parse_norad_id(word if _ID.fullmatch(word) else ""))
        except ValueError as error:
            raise InputError(f"the object is {word!r}; {error}") from None
    return ids


def row_id(row: Row, column: str = "norad_id") -> int | None:
    return row.parsed(column, lambda text: parse_norad_id(text, row.table.decimal_mark))


def read_ids(path: str | Path) -> list[int]:
    """The `norad_id` column of a table, or a file with nothing but a number on each line."""
    text = read_text(path)
    refuse_non_data(text, path)
    lines = [line.strip(' \t",;') for line in text.split("\n")]
    if all(_ID.fullmatch(line) for line in lines if line and not line.startswith("#")):
        ids = parse_ids(line for line in lines if not line.startswith("#"))
    else:
        ids = []
        for row in parse_table(text, str(path), ["norad_id"], ID_ALIASES):
            if (norad_id := row_id(row)) is None:
                raise row.error("the row has no norad_id")
            ids.append(norad_id)
    if not ids:
        raise InputError("lists no objects", path)
    return ids
