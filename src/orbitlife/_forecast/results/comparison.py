"""How far each re-entry has moved since an earlier result."""

import logging
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from orbitlife._elements.identifiers import parse_norad_id
from orbitlife._files.tables import read_table
from orbitlife._files.text import printable
from orbitlife._time import format_time, parse_time

_log = logging.getLogger(__name__)

_MOST_NAMED = 20


class Earlier(NamedTuple):
    """One row of an earlier result."""

    norad_id: int | None
    name: str
    reentry_mjd: float | None


def read_earlier(path: str | PathLike[str]) -> list[Earlier]:
    table = read_table(Path(path), ["norad_id", "reentry"])
    parse_id = partial(parse_norad_id, decimal_mark=table.decimal_mark)
    # A week without a date hands on the date before it.
    return [
        Earlier(
            row.parsed("norad_id", parse_id),
            row.text("name"),
            row.mjd("reentry") or row.mjd("previous_reentry"),
        )
        for row in table
    ]


def add_shifts(rows: Sequence[dict[str, Any]], earlier: Sequence[Earlier]) -> None:
    """Give each row `previous_reentry` and `shift_days`, and warn of the objects that have no row now.

    Objects are matched by number. Those that share one, or have none, are matched by name and then in order.
    """
    unmatched = defaultdict(list)
    for each in earlier:
        unmatched[each.norad_id].append(each)
    counts = Counter(row["norad_id"] for row in rows)
    for row in rows:
        candidates = unmatched[key := row["norad_id"]]
        alone = key is not None and counts[key] == len(candidates) == 1
        match = next((each for each in candidates if alone or each.name == (row["name"] or "")), None)
        row["previous_reentry"] = row["shift_days"] = None
        if match is None:
            row["note"] = "; ".join(filter(None, [row["note"], "it is not in the earlier result"]))
            continue
        candidates.remove(match)
        if match.reentry_mjd is not None:
            row["previous_reentry"] = format_time(match.reentry_mjd)
            if row["reentry"] is not None:
                row["shift_days"] = round(parse_time(row["reentry"]) - match.reentry_mjd, 4)
    if missing := [each for group in unmatched.values() for each in group]:
        names = ", ".join(object_label(each.norad_id, each.name) for each in missing[:_MOST_NAMED])
        more = f" and {len(missing) - _MOST_NAMED:,} more" if len(missing) > _MOST_NAMED else ""
        _log.warning("in the earlier result, but missing from this one: %s%s", names, more)


def object_label(norad_id: int | None, name: str | None) -> str:
    return printable(" ".join(str(part) for part in (norad_id, name) if part)) or "an unnamed orbit"
