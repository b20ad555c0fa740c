"""Lists of objects, as typed on a command line or kept in a file."""

import re
from collections.abc import Iterable
from pathlib import Path

from orbitlife._elements.identifiers import parse_norad_id
from orbitlife._errors import InputError
from orbitlife._files.tables import parse_table
from orbitlife._files.text import read_text, refuse_non_data

_ALIASES = dict.fromkeys(["norad_cat_id", "norad", "catnr"], "norad_id")
_ID = re.compile(r"\d+|[a-z]\d{4}", re.I | re.A)


def parse_ids(texts: Iterable[str]) -> list[int]:
    """Catalogue numbers, separated by commas or spaces."""
    ids = []
    for word in " ".join(texts).replace(",", " ").split():
        try:
            ids.append(parse_norad_id(word if _ID.fullmatch(word) else ""))
        except ValueError as error:
            raise InputError(f"the object is {word!r}; {error}") from None
    return ids


def read_ids(path: str | Path) -> list[int]:
    """The `norad_id` column of a table, or a file with nothing but a number on each line."""
    text = read_text(path)
    refuse_non_data(text, path)
    lines = [line.strip(' \t",;') for line in text.split("\n")]
    if all(_ID.fullmatch(line) for line in lines if line and not line.startswith("#")):
        ids = parse_ids(line for line in lines if not line.startswith("#"))
    else:
        table = parse_table(text, str(path), ["norad_id"], _ALIASES)
        ids = []
        for row in table:
            norad_id = row.parsed("norad_id", lambda cell: parse_norad_id(cell, table.decimal_mark))
            if norad_id is None:
                raise row.error("the row has no norad_id")
            ids.append(norad_id)
    if not ids:
        raise InputError("lists no objects", path)
    return ids
